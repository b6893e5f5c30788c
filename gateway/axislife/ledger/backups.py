"""Copies of the ledger, and putting one back. Neither overwrites anything."""

import contextlib
from pathlib import Path

from axislife.errors import UserError
from axislife.ledger.database import Damaged
from axislife.ledger.files import copy_into, draft_of, exists, open_as_stored, put_in_place, unused_name
from axislife.ledger.lock import sole_gateway
from axislife.ledger.schema import FILE_NAME


def backup(folder: Path, target: Path, into_folder: bool = False) -> Path:
    """One moment of the ledger as one file, whoever is writing. In a folder it gets a dated name."""
    source = folder / FILE_NAME
    if not exists(source):
        raise UserError(f"there is no ledger in {folder} yet: the gateway begins it")
    if into_folder:
        target = unused_name(target, "ledger")
    if target.exists():
        raise UserError(
            f"{target} exists and is left as it is: give a new name, or a folder for a dated name"
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    with draft_of(target) as draft:
        _copy(source, draft)
        put_in_place(draft, target)
    return target


def restore(folder: Path, source: Path) -> Path | None:
    """Returns where the ledger that was there has gone."""
    path = folder / FILE_NAME
    if not source.is_file():
        raise UserError(f"{source} is no file: give one that `axislife backup` wrote")
    with sole_gateway(folder), draft_of(path) as draft:
        try:
            _copy(source, draft)
        except Damaged as error:
            raise UserError(
                f"{source} is damaged or is no backup ({error.detail}): nothing is changed"
            ) from None
        aside = unused_name(folder, "replaced")
        endings = [ending for ending in ("", "-wal", "-shm") if Path(f"{path}{ending}").exists()]
        for ending in endings:
            Path(f"{path}{ending}").rename(f"{aside}{ending}")
        put_in_place(draft, path)
    return aside if "" in endings else None


def _copy(source: Path, draft: Path) -> None:
    with contextlib.closing(open_as_stored(source, thorough=True)) as db:
        copy_into(db, draft)
