"""Each axis's descriptions with their dates, and the entries that say what an edit of one meant."""

import hashlib
import math
from typing import Literal, NamedTuple, NotRequired

from typing_extensions import TypedDict

from axislife.ledger.database import Database, to_json
from axislife.mechanics.description import Description, describe
from axislife.mechanics.spectrum import Spec
from axislife.plant import Axis

# The first three are the user's. A recorded replacement brings "replaced", and corrected rules bring "upgrade".
Action = Literal["correct", "changed", "rename", "replaced", "upgrade"]
_LONG_AGO = 1e12


class Described(NamedTuple):
    key: str
    order: float
    since: float  # when the ledger first saw it
    body: Description
    spec: Spec | None  # None for a load model that no gateway has issued


class Details(TypedDict):
    description: NotRequired[str]  # the key of the one that the entry declares true
    previous: NotRequired[str]  # and of the one before it
    dated: NotRequired[bool]  # whether `at` is the machine's date; else it is the edit's
    parts: NotRequired[list[str]]  # that a replacement settles, where the edit is about more than them
    edited: NotRequired[list[str]]  # keys of the plant file
    summary: NotRequired[str]
    notice: NotRequired[bool]  # the summary is news to the user
    lapsed: NotRequired[bool]  # undone because its replacement was
    old_name: NotRequired[str]
    moved: NotRequired[str]  # what a rename moved, as JSON


class Correction(NamedTuple):
    axis: str
    action: Action
    recorded: float
    details: Details
    at: float | None = None
    who: str | None = None
    note: str | None = None
    undone: float | None = None
    undone_by: str | None = None
    id: int = 0  # until it is stored


class DescriptionLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def of_axis(self, axis: str, present: Axis | None = None, now: float = 0.0) -> list[Described]:
        """Oldest first, ending with `present` even if that is not stored yet.

        A load model that was booked and never described, as under format 1, comes before all the others.
        """
        rows = self._db.rows(
            "SELECT id, since, body, model FROM descriptions JOIN description_bodies USING (digest) "
            "WHERE axis = ? ORDER BY id",
            axis,
        )
        found = [
            Described(str(id), id, since, self._db.parse(body), self.spec(model))
            for id, since, body, model in rows
        ]
        if present:
            body = self._db.parse(to_json(describe(present)))
            if not found or found[-1].body != body:
                found.append(
                    Described("present", math.inf, now, body, self._db.parse(to_json(present.model)))
                )
        booked = self._db.rows(
            "SELECT model, min(first_seen), max(booked_at) FROM epochs WHERE axis = ? AND booked_at NOT NULL "
            "GROUP BY model ORDER BY 3",
            axis,
        )
        known = {each.body["model"] for each in found}
        return [
            self.undescribed(model, first, last, found[0].body)
            for model, first, last in booked
            if found and model not in known
        ] + found

    def undescribed(self, model: str, first_seen: float, last_seen: float, ratings: Description) -> Described:
        body: Description = {**ratings, "model": model, "keys": None}
        return Described(f"model {model}", last_seen - _LONG_AGO, first_seen, body, self.spec(model))

    def is_empty(self, axis: str) -> bool:
        return not self._db.row("SELECT 1 FROM descriptions WHERE axis = ? LIMIT 1", axis)

    def spec(self, model: str) -> Spec | None:
        row = self._db.row("SELECT spec FROM models WHERE id = ?", model)
        return self._db.parse(row["spec"]) if row else None

    def since(self, axis: str, model: str) -> float | None:
        """When the axis was last described with this load model; None if it never was."""
        query = "SELECT max(since) AS since FROM descriptions WHERE axis = ? AND model = ?"
        since: float | None = self._db.row(query, axis, model)["since"]
        return since

    def note(self, axis: Axis, now: float) -> bool:
        """Returns whether the axis was described otherwise until now."""
        body = to_json(describe(axis))
        digest = hashlib.sha256(body.encode()).hexdigest()[:20]
        last = self._db.row(
            "SELECT digest FROM descriptions WHERE axis = ? ORDER BY id DESC LIMIT 1", axis.name
        )
        if last and last["digest"] == digest:
            return False
        self._db.rows("INSERT OR IGNORE INTO models VALUES (?, ?)", axis.model["id"], to_json(axis.model))
        self._db.rows("INSERT OR IGNORE INTO description_bodies VALUES (?, ?)", digest, body)
        self._db.put("descriptions", axis=axis.name, since=now, model=axis.model["id"], digest=digest)
        return last is not None


class CorrectionLog:
    """An entry is never deleted: undoing marks it."""

    def __init__(self, db: Database) -> None:
        self._db = db

    def of_axis(self, axis: str) -> list[Correction]:
        """Oldest first."""
        rows = self._db.rows("SELECT * FROM corrections WHERE axis = ? ORDER BY id", axis)
        return [Correction(**dict(row) | {"details": self._db.parse(row["details"])}) for row in rows]

    def version(self) -> tuple[object, ...]:
        """Changes when any axis gets an entry or has one undone."""
        return tuple(self._db.row("SELECT max(id), count(undone) FROM corrections"))

    def save(self, entry: Correction) -> Correction:
        """An entry with the id 0 gets a new one."""
        self._db.put(
            "corrections", **entry._asdict() | {"id": entry.id or None, "details": to_json(entry.details)}
        )
        return entry._replace(id=self._db.row("SELECT last_insert_rowid() AS id")["id"])
