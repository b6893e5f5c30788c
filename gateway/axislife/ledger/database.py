"""A connection to the SQLite file, with errors that say what to do."""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pydantic_core

from axislife.errors import UserError

BUSY_SECONDS = 20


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


def connect(path: Path, options: str, wait: float = BUSY_SECONDS) -> Database:
    uri = f"{path.absolute().as_uri()}?{options}"
    try:
        database = Database(uri, wait, isolation_level=None, check_same_thread=False, uri=True)
    except sqlite3.DatabaseError as error:
        raise explained(path, error) from None
    database.path, database.row_factory = path, sqlite3.Row
    return database
