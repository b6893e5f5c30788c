"""Moves an axis's records to another name, which may have begun a history of its own, and back again."""

from typing import Any

from axislife.ledger.checkpoints import Checkpoint
from axislife.ledger.database import to_json
from axislife.ledger.ledger import Ledger
from axislife.ledger.rebuilding import log_all, rebuild
from axislife.ledger.trials import axis_tables
from axislife.mechanics.wear import Wear

_BY_EPOCH = {"epochs": "id", "bookings": "epoch", "unlogged": "epoch", "spectra": "epoch"}
_DERIVED = ("history", "peaks", "events")
_STATES = ("alert", "refusals")  # where both names have one, the new name's counts
_CHOSEN = "IN (SELECT value FROM json_each(?))"
_SPARE_NAME = "/"  # no axis can have it


def rename_axis(ledger: Ledger, old: str, new: str) -> str:
    """Returns what `undo_rename` needs."""
    db = ledger.db
    with ledger.transaction():
        for name in (old, new):
            log_all(ledger, name)
        # A state folder that was renamed too reports its last epochs again. Each counts once, as last reported.
        again = {epoch.id: epoch.wear.counters for epoch in ledger.epochs.of_axis(new)}
        epochs = [
            epoch.id
            for epoch in ledger.epochs.of_axis(old)
            if epoch.id not in again or epoch.wear.counters["elapsed_ms"] >= again[epoch.id]["elapsed_ms"]
        ]
        logs = [table for table in axis_tables(db) if table not in (*_BY_EPOCH, *_DERIVED, *_STATES)]
        moved = {
            "epochs": epochs,
            "rows": {
                table: [id for (id,) in db.rows(f"SELECT rowid FROM {table} WHERE axis = ?", old)]
                for table in logs
            },
            "checkpoints": [[point.time, point.gap, point.kept] for point in ledger.history.between(old)],
            "record": dict(db.row("SELECT * FROM axes WHERE name = ?", old)),
        }
        _move(ledger, moved, old, new)
        for table in ("history", *_STATES):
            db.rows(f"UPDATE OR IGNORE {table} SET axis = ? WHERE axis = ?", new, old)
        db.rows("UPDATE OR IGNORE axes SET name = ? WHERE name = ?", new, old)
        db.rows(
            "UPDATE axes SET first_seen = min(first_seen, ?) WHERE name = ?",
            ledger.axes.get(old).first_seen or ledger.now(),
            new,
        )
        _forget(ledger, old)
        rebuild(ledger, new)
    return to_json(moved)


def undo_rename(ledger: Ledger, old: str, new: str, stored: str) -> None:
    db, moved = ledger.db, ledger.db.parse(stored)
    with ledger.transaction():
        for name in (old, new):
            log_all(ledger, name)
        _move(ledger, moved, new, old)
        if ledger.axes.get(old).first_seen is None:
            db.put("axes", **moved["record"])
        for time, gap, kept in moved["checkpoints"]:
            ledger.history.rewrite(Checkpoint(0, old, time, gap, kept, Wear(), {}))
        if first := min((epoch.first_seen for epoch in ledger.epochs.of_axis(new)), default=None):
            db.rows("DELETE FROM history WHERE axis = ? AND time < ?", new, first)
            db.rows("UPDATE axes SET first_seen = ? WHERE name = ?", first, new)
        else:
            db.rows("UPDATE OR IGNORE alert SET axis = ? WHERE axis = ?", old, new)
            _forget(ledger, new)
        for name in (old, new):
            rebuild(ledger, name)


def _move(ledger: Ledger, moved: dict[str, Any], source: str, target: str) -> None:
    """An epoch that both names have changes places."""
    db, epochs = ledger.db, to_json(moved["epochs"])
    for table, column in _BY_EPOCH.items():
        for now, then in ((target, _SPARE_NAME), (source, target), (_SPARE_NAME, source)):
            db.rows(f"UPDATE {table} SET axis = ? WHERE axis = ? AND {column} {_CHOSEN}", then, now, epochs)
    for table, ids in moved["rows"].items():
        db.rows(
            f"UPDATE OR IGNORE {table} SET axis = ? WHERE axis = ? AND rowid {_CHOSEN}",
            target,
            source,
            to_json(ids),
        )


def _forget(ledger: Ledger, axis: str) -> None:
    for table in (*_DERIVED, *_STATES):
        ledger.db.rows(f"DELETE FROM {table} WHERE axis = ?", axis)
    ledger.db.rows("DELETE FROM axes WHERE name = ?", axis)
    ledger.touch(axis)
