"""Copies of the ledger, and putting one back. Neither overwrites anything."""

import contextlib
import os
import time
from pathlib import Path

from axislife.errors import UserError
from axislife.ledger import database
from axislife.ledger.lock import sole_gateway
from axislife.ledger.schema import FILE_NAME


def backup(folder: Path, target: Path, into_folder: bool = False) -> Path:
    """One moment of the ledger as one file, whoever is writing. In a folder it gets a dated name."""
    source = folder / FILE_NAME
    if not database.exists(source):
        raise UserError(f"there is no ledger in {folder} yet: the gateway begins it")
    if into_folder:
        target = _unused(target, "ledger")
    if target.exists():
        raise UserError(
            f"{target} exists and is left as it is: give a new name, or a folder for a dated name"
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    with database.draft_of(target) as draft:
        _copy(source, draft)
        database.put_in_place(draft, target)
    return target


def restore(folder: Path, source: Path) -> Path | None:
    """Returns where the ledger that was there has gone."""
    path = folder / FILE_NAME
    if not source.is_file():
        raise UserError(f"{source} is no file: give one that `axislife backup` wrote")
    with sole_gateway(folder), database.draft_of(path) as draft:
        try:
            _copy(source, draft)
        except database.Damaged as error:
            raise UserError(
                f"{source} is damaged or is no backup ({error.detail}): nothing is changed"
            ) from None
        aside = _unused(folder, "replaced")
        endings = [ending for ending in ("", "-wal", "-shm") if Path(f"{path}{ending}").exists()]
        for ending in endings:
            Path(f"{path}{ending}").rename(f"{aside}{ending}")
        database.put_in_place(draft, path)
    return aside if "" in endings else None


def _copy(source: Path, draft: Path) -> None:
    with contextlib.closing(database.open_to_read(source, thorough=True)) as db:
        try:
            db.rows("VACUUM INTO ?", str(draft.absolute()))
        except database.Damaged:
            raise
        except database.LedgerError:
            raise UserError(
                f"cannot write a copy into {draft.parent}: check its free space and its owner"
            ) from None
    with draft.open("r+b") as file:
        os.fsync(file.fileno())


def _unused(folder: Path, stem: str) -> Path:
    stem += time.strftime("-%Y%m%dT%H%M%SZ", time.gmtime())
    path, number = folder / f"{stem}.sqlite", 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.sqlite"
    return path
