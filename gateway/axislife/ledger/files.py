"""The ledger's file: creating it, refusing one that is not sound, migrating an older one, and copying it."""

import contextlib
import os
import secrets
import sqlite3
import time
from collections.abc import Iterator
from pathlib import Path

from axislife.errors import UserError
from axislife.ledger.database import BUSY_SECONDS, Busy, Damaged, Database, LedgerError, connect, explained
from axislife.ledger.schema import APPLICATION_ID, VERSION, migration

GATEWAY_LOCK = "gateway.lock"
_held: set[Path] = set()  # the locks of this process
_ALWAYS_CHECKED_BYTES = 20_000_000  # a larger file is read in full only where that is asked for


def journal(path: Path) -> Path:
    return path.with_name(path.name + "-wal")


def _has_journal(path: Path) -> bool:
    return journal(path).exists() and journal(path).stat().st_size > 0


def exists(path: Path) -> bool:
    if not path.exists() and _has_journal(path):
        raise Damaged(path, f"only its journal {journal(path).name} is there")
    return path.exists()


def empty(path: Path) -> Database:
    """Stands in for a ledger that has not been begun."""
    database = connect(path, "mode=memory")
    database.executescript(migration(0) + "PRAGMA query_only = ON;")
    return database


def open_to_read(path: Path) -> Database:
    """An older format is read through a migrated copy, and so stays as it is."""
    database = open_as_stored(path)
    if (version := _version(database)) == VERSION:
        return database
    with contextlib.closing(database):
        copy = Database("", isolation_level=None, check_same_thread=False)  # a temporary file
        copy.path, copy.row_factory = path, sqlite3.Row
        with _explaining(path):
            database.backup(copy)
            copy.executescript(migration(version) + "PRAGMA query_only = ON;")
    return copy


def open_as_stored(path: Path, thorough: bool = False) -> Database:
    """Read-only, in whichever format it has."""
    try:
        return _checked(connect(path, "mode=ro"), thorough)
    except LedgerError as error:
        if isinstance(error, Damaged) or _has_journal(path):
            raise
    # On a full or write-protected disk SQLite cannot make its index of the journal, and there is no journal.
    return _checked(connect(path, "immutable=1"), thorough)


def open_to_write(path: Path, thorough: bool = False) -> Database:
    if not exists(path):
        _create(path)
    with contextlib.closing(open_as_stored(path, thorough)) as stored:  # a writer would write even in closing
        outdated = _version(stored) < VERSION
    database = connect(path, "mode=rw")
    for setting in (
        "journal_mode = WAL",
        "synchronous = FULL",
        "fullfsync = ON",
        "journal_size_limit = 16000000",
    ):
        database.rows(f"PRAGMA {setting}")
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(database.close)
        if outdated:
            _migrate(database)
        on_failure.pop_all()
    return database


def _migrate(database: Database) -> None:
    """After a backup, and in one transaction: a kill leaves the old format or the new."""
    path = database.path
    with locked(path.with_name("create.lock")):
        if (version := _version(database)) == VERSION:
            return
        with contextlib.ExitStack() as held:
            if (lock := path.absolute().with_name(GATEWAY_LOCK)) not in _held:
                try:
                    held.enter_context(locked(lock, 0))
                except Busy:
                    raise UserError(
                        f"an older gateway is running on {path.parent}: restart it, so that it upgrades the ledger"
                    ) from None
            target = unused_name(path.parent, f"before-format-{VERSION}")
            with draft_of(target) as draft:
                copy_into(database, draft)
                put_in_place(draft, target)
            with _explaining(path):
                database.executescript(migration(version))


def _version(database: Database) -> int:
    return int(database.row("PRAGMA user_version")["user_version"])


@contextlib.contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise explained(path, error) from None


def _checked(database: Database, thorough: bool) -> Database:
    path = database.path
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(database.close)
        version = _version(database)
        if database.row("PRAGMA application_id")[0] != APPLICATION_ID or version < 1:
            raise Damaged(path, "it lacks a ledger's header")
        if version > VERSION:
            raise UserError(
                f"{path} is from a newer axislife (format {version}; this one reads {VERSION}). "
                "It is left as it is: upgrade axislife"
            )
        if thorough or path.stat().st_size < _ALWAYS_CHECKED_BYTES:
            finding = database.row("PRAGMA quick_check(1)")[0]
            if finding != "ok":
                raise Damaged(path, finding.rpartition("\n")[2])
        on_failure.pop_all()
    return database


@contextlib.contextmanager
def locked(path: Path, wait: float = BUSY_SECONDS) -> Iterator[None]:
    """SQLite's lock on an empty file works on every system, and ends with its process. Raises Busy."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.closing(connect(path, "mode=rwc", wait)) as lock:
        lock.rows("PRAGMA journal_mode = MEMORY")
        lock.rows("BEGIN EXCLUSIVE")
        _held.add(path.absolute())
        try:
            yield
        finally:
            _held.discard(path.absolute())


@contextlib.contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A name beside `path` for a file that is not whole yet. Whatever is left under it is removed."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        yield draft
    finally:
        for ending in ("", "-journal", "-wal", "-shm"):
            Path(f"{draft}{ending}").unlink(missing_ok=True)


def put_in_place(draft: Path, path: Path) -> None:
    """Renames a finished file, so that the new name survives a power cut."""
    draft.replace(path)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _create(path: Path) -> None:
    """The file appears whole or not at all, so an empty one is always a damaged one."""
    with locked(path.with_name("create.lock")), draft_of(path) as draft:
        if path.exists():
            return
        with contextlib.closing(connect(draft, "mode=rwc")) as database, _explaining(path):
            database.executescript(f"{migration(0)} PRAGMA journal_mode = WAL;")
        put_in_place(draft, path)


def copy_into(database: Database, draft: Path) -> None:
    try:
        database.rows("VACUUM INTO ?", str(draft.absolute()))
    except Damaged:
        raise
    except LedgerError:
        raise UserError(
            f"cannot write a copy into {draft.parent}: check its free space and its owner"
        ) from None
    with draft.open("r+b") as file:
        os.fsync(file.fileno())


def unused_name(folder: Path, stem: str) -> Path:
    stem += time.strftime("-%Y%m%dT%H%M%SZ", time.gmtime())
    path, number = folder / f"{stem}.sqlite", 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.sqlite"
    return path
