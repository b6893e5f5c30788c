"""What the user says about a recording, where the recording itself does not tell."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Choices:
    position: str | None = None
    unit: str | None = None
    time: str | None = None
    time_unit: str | None = None
    rate: float | None = None  # in Hz
    mark: str | None = None  # the decimal mark
    where: tuple[str, ...] = ()  # each is COLUMN=VALUE; only rows that match all are read
    wrap: float | None = None  # the span at which the position wraps, in its recorded numbers
    overruns: str | None = None  # the column that counts lost samples
    sheet: str | None = None
