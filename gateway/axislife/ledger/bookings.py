"""What each epoch added between two checkpoints, with its duty spectrum, exactly as its node counted it.

The axis's wear and its checkpoints can be rebuilt from these rows, which is how history is corrected.
"""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from axislife.ledger.database import Damaged, Database, to_json
from axislife.ledger.reports import Report, wear_of
from axislife.mechanics.spectrum import DutySpectrum, combined, from_report
from axislife.mechanics.wear import Wear

_PENDING = """
SELECT epochs.id, booked_at, booked, report, latest, logged FROM unlogged
JOIN epochs ON (epochs.axis, epochs.id) = (unlogged.axis, unlogged.epoch)
LEFT JOIN spectra ON (spectra.axis, spectra.epoch) = (unlogged.axis, unlogged.epoch)
WHERE unlogged.axis = ? AND booked NOT NULL
"""


class BookedWear(NamedTuple):
    time: float  # when the last of it was booked
    epoch: str
    wear: Wear  # its peaks are those of this interval
    spectrum: DutySpectrum | None  # it may trail the wear by a minute
    id: int = 0


def reached_peaks(before: Wear, after: Wear, seen: Mapping[str, int]) -> dict[str, int]:
    """A peak that rose did so in this interval, even if its report was lost. No live figure is above the peak."""
    return {
        name: peak if peak > before.peaks.get(name, 0) else min(peak, seen.get(name, 0))
        for name, peak in after.peaks.items()
    }


class BookingLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def of_axis(self, axis: str) -> list[BookedWear]:
        """Oldest first."""
        return self._select("axis = ? ORDER BY time, id", axis)

    def times(self, axis: str) -> list[tuple[int, float, str]]:
        """The id, time and epoch of each, oldest first."""
        return self._db.rows("SELECT id, time, epoch FROM bookings WHERE axis = ? ORDER BY time, id", axis)

    def pending(self, axis: str, peaks: Mapping[str, int]) -> list[BookedWear]:
        """What has been booked since the last checkpoint. `peaks` are the axis's since then."""
        found = []
        for row in self._db.rows(_PENDING, axis):
            before, after = (
                wear_of(row[name] and self._db.parse(row[name])) for name in ("report", "booked")
            )
            latest, logged = (
                row[name] and from_report(self._db.parse(row[name])) for name in ("latest", "logged")
            )
            if row["report"] != row["booked"]:
                wear = replace(after - before, peaks=reached_peaks(before, after, peaks))
                found.append(
                    BookedWear(row["booked_at"], row["id"], wear, latest and combined([latest], logged))
                )
        return found

    def log_pending(self, axis: str, peaks: Mapping[str, int]) -> None:
        for booked in self.pending(axis, peaks):
            self.add(axis, booked)
        self._db.rows("DELETE FROM unlogged WHERE axis = ?", axis)
        self._db.rows("UPDATE spectra SET logged = latest WHERE axis = ?", axis)
        self._db.rows(
            "DELETE FROM spectra WHERE axis = ?1 AND (SELECT closed FROM epochs WHERE axis = ?1 AND id = epoch)",
            axis,
        )

    def note_spectrum(self, axis: str, report: Report) -> None:
        self._db.rows(
            "INSERT INTO spectra VALUES (?1, ?2, ?3, NULL) ON CONFLICT (axis, epoch) DO UPDATE SET latest = ?3",
            *(axis, report["epoch"], to_json(report["totals"]["spectrum"])),
        )

    def latest_spectrum(self, axis: str, epoch: str) -> DutySpectrum | None:
        """Of all of an open epoch."""
        row = self._db.row("SELECT latest FROM spectra WHERE axis = ? AND epoch = ?", axis, epoch)
        return from_report(self._db.parse(row["latest"])) if row else None

    def add(self, axis: str, booked: BookedWear) -> None:
        body: dict[str, Any] = booked.wear.to_dict()
        if booked.spectrum:
            classes = [[key, *map(_rounded, figures)] for key, *figures in booked.spectrum["classes"]]
            body["spectrum"] = {**booked.spectrum, "classes": classes}
        packed = zlib.compress(to_json(body).encode())
        self._db.put("bookings", axis=axis, epoch=booked.epoch, time=booked.time, body=packed)

    def merge(self, axis: str, ids: Iterable[int]) -> None:
        """Makes one of several of one epoch."""
        chosen = "id IN (SELECT value FROM json_each(?))", to_json(list(ids))
        rows = self._select(f"{chosen[0]} ORDER BY time", chosen[1])
        self._db.rows(f"DELETE FROM bookings WHERE {chosen[0]}", chosen[1])
        spectra = [row.spectrum for row in rows if row.spectrum]
        wear = sum((row.wear for row in rows), Wear())
        self.add(axis, rows[-1]._replace(wear=wear, spectrum=combined(spectra) if spectra else None))

    def _select(self, condition: str, *values: object) -> list[BookedWear]:
        found = []
        for row in self._db.rows(f"SELECT * FROM bookings WHERE {condition}", *values):
            try:
                body = self._db.parse(zlib.decompress(row["body"]).decode())
            except (zlib.error, TypeError):
                raise Damaged(self._db.path, "a stored value cannot be read") from None
            found.append(
                BookedWear(row["time"], row["epoch"], Wear.from_dict(body), body.get("spectrum"), row["id"])
            )
        return found


def _rounded(figure: float) -> float:
    """Only ratios of damage come from a spectrum, and four digits hold those to a thousandth."""
    short = float(f"{figure:.4g}")
    return int(short) if short.is_integer() else short
