"""The SQLite file: creating it, refusing one that is not sound, and errors that say what to do."""

import contextlib
import os
import secrets
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pydantic_core

from axislife.errors import UserError
from axislife.ledger.schema import APPLICATION_ID, VERSION, migration

_BUSY_SECONDS = 20
_ALWAYS_CHECKED_BYTES = 20_000_000  # a larger file is read in full only where that is asked for


def to_json(value: object) -> str:
    """pydantic's JSON is several times quicker than the standard library's, and as exact with large integers."""
    return pydantic_core.to_json(value).decode()


class LedgerError(UserError):
    """The ledger cannot be read or written just now. Nothing of a failed transaction is stored."""


class Busy(LedgerError):
    """Another connection holds the lock."""


class Damaged(LedgerError):
    def __init__(self, path: Path, detail: object) -> None:
        super().__init__(
            f"{path} is damaged or is no ledger ({detail}). It is left as it is: "
            "put a backup in its place with `axislife restore`"
        )
        self.detail = detail


class Database(sqlite3.Connection):
    """In autocommit mode, for one thread at a time. A fault of the file or the disk is a LedgerError.

    A row is read by its columns' names.
    """

    path: Path

    def execute(self, sql: str, values: Any = (), /) -> sqlite3.Cursor:
        try:
            return super().execute(sql, values)
        except sqlite3.DatabaseError as error:
            raise explained(self.path, error) from None

    def rows(self, sql: str, *values: object) -> list[Any]:
        """Runs any one statement to its end."""
        try:
            return super().execute(sql, values).fetchall()
        except sqlite3.DatabaseError as error:
            raise explained(self.path, error) from None

    def row(self, sql: str, *values: object) -> Any:
        """The first row, or None."""
        return next(iter(self.rows(sql, *values)), None)

    def put(self, table: str, /, **columns: object) -> None:
        """Inserts a row, in place of one with the same key."""
        marks = ", ".join("?" * len(columns))
        self.rows(
            f"INSERT OR REPLACE INTO {table} ({', '.join(columns)}) VALUES ({marks})", *columns.values()
        )

    def parse(self, text: str) -> Any:
        """Stored JSON. SQLite's own check cannot see damage inside a value."""
        try:
            return pydantic_core.from_json(text)
        except (ValueError, TypeError):
            raise Damaged(self.path, "a stored value cannot be read") from None

    @contextlib.contextmanager
    def transaction(self, begin: str) -> Iterator[None]:
        self.rows(begin)
        try:
            yield
            self.rows("COMMIT")
        finally:
            if self.in_transaction:
                self.rows("ROLLBACK")


def explained(path: Path, error: sqlite3.Error) -> Exception:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or "decode" in str(error):
        return Damaged(path, error)
    if code == sqlite3.SQLITE_BUSY:
        return Busy(f"cannot use {path}: another program is writing to it; try again")
    advice = {
        sqlite3.SQLITE_FULL: "free some space",
        sqlite3.SQLITE_IOERR: "check the disk and its free space",
        sqlite3.SQLITE_READONLY: "check who may write to it and to its folder",
        sqlite3.SQLITE_CANTOPEN: "check who may use it and its folder",
    }.get(code)
    return LedgerError(f"cannot use {path} ({error}): {advice}") if advice else error


def connect(path: Path, options: str, wait: float = _BUSY_SECONDS) -> Database:
    uri = f"{path.absolute().as_uri()}?{options}"
    try:
        database = Database(uri, wait, isolation_level=None, check_same_thread=False, uri=True)
    except sqlite3.DatabaseError as error:
        raise explained(path, error) from None
    database.path, database.row_factory = path, sqlite3.Row
    return database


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


def open_to_read(path: Path, thorough: bool = False) -> Database:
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
    open_to_read(path, thorough).close()  # a connection that could write would do so even in closing
    database = connect(path, "mode=rw")
    for setting in (
        "journal_mode = WAL",
        "synchronous = FULL",
        "fullfsync = ON",
        "journal_size_limit = 16000000",
    ):
        database.rows(f"PRAGMA {setting}")
    return database


def _checked(database: Database, thorough: bool) -> Database:
    path = database.path
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(database.close)
        version = database.row("PRAGMA user_version")[0]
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
def locked(path: Path, wait: float = _BUSY_SECONDS) -> Iterator[None]:
    """SQLite's lock on an empty file works on every system, and ends with its process. Raises Busy."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.closing(connect(path, "mode=rwc", wait)) as lock:
        lock.rows("PRAGMA journal_mode = MEMORY")
        lock.rows("BEGIN EXCLUSIVE")
        yield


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
        with contextlib.closing(connect(draft, "mode=rwc")) as database:
            try:
                database.executescript(f"{migration(0)} PRAGMA journal_mode = WAL;")
            except sqlite3.DatabaseError as error:
                raise explained(path, error) from None
        put_in_place(draft, path)
