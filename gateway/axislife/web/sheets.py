"""The parts and the service log as CSV."""

from collections.abc import Iterable, Iterator
from typing import Final

from fastapi.responses import StreamingResponse

from axislife.spreadsheet import csv_chunks
from axislife.status.monitored import AxisStatus
from axislife.status.service import ServiceRecord

_FIGURES: Final = (
    "life_used",
    "life_km",
    "travel_km",
    "remaining_km",
    "remaining_h",
    "due",
    "due_earliest",
    "due_latest",
    "mean_load_N",
    "peak_load_N",
    "static_safety",
    "replaced",
)
_GREASE: Final = ("used", "due", "last", "remaining_km", "remaining_days")
_ENTRY: Final = (
    "id",
    "axis",
    "action",
    "part",
    "at",
    "who",
    "note",
    "key",
    "recorded",
    "undone",
    "undone_by",
)


class Sheet(StreamingResponse):
    media_type = "text/csv"

    def __init__(self, name: str, chunks: Iterable[bytes], status_code: int = 200) -> None:
        saved_as = f'attachment; filename="axislife-{name}.csv"'
        super().__init__(chunks, status_code, {"Content-Disposition": saved_as})


def parts_sheet(statuses: Iterable[AxisStatus]) -> Iterator[bytes]:
    grease = [f"lubrication_{key}" for key in _GREASE]
    headings = ["axis", "machine", "part", "model", *_FIGURES, *grease, "grease_cc", "as_of", "warnings"]
    return csv_chunks(headings, (row for status in statuses for row in _part_rows(status)))


def _part_rows(status: AxisStatus) -> Iterator[list[object]]:
    for part in status["parts"]:
        yield [
            *(status["axis"], status["machine"], part["part"], part["ratings"]["model"]),
            *(part[key] for key in _FIGURES),
            *(part["lubrication"][key] for key in (*_GREASE, "grease_cc")),
            *(status["as_of"], " ".join(status["warnings"])),
        ]


def service_sheet(entries: Iterable[ServiceRecord]) -> Iterator[bytes]:
    rows = ([*(entry[key] for key in _ENTRY), _life_used(entry)] for entry in entries)
    return csv_chunks([*_ENTRY, "life_used"], rows)


def _life_used(entry: ServiceRecord) -> float | None:
    """Of the most worn part that was taken out."""
    return max((part["life_used"] for part in entry["old_parts"]), default=None)
