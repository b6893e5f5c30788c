"""What a node may send, checked before anything else looks at it. docs/protocol.md specifies it."""

from typing import Annotated, Literal, NotRequired, TypeVar

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, with_config
from typing_extensions import TypedDict

from axislife.mechanics.wear import Wear
from axislife_core.reporting.protocol import MAX_CONDITION_SUMS, VERSION
from axislife_core.reporting.spectrum import MOST_CLASSES, MOST_EXTREMES

MAX_BYTES = 16_384
_MAX_PARTS = 32

T = TypeVar("T")
Count = Annotated[int, Field(ge=0, lt=2**60)]
Signed = Annotated[int, Field(gt=-(2**60), lt=2**60)]
Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")]
Sentence = Annotated[str, Field(max_length=500)]
Version = Annotated[int, Field(ge=VERSION, le=VERSION)]
_strict = with_config(ConfigDict(strict=True, defer_build=True))  # most commands never parse a message


@_strict
class PartTotals(TypedDict):
    element: Literal["ball", "roller", "sliding"]
    sums: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=1, max_length=16)]
    peak_mN: Count


@_strict
class ReportedSpectrum(TypedDict):
    classes: list[list[int | float]]
    extremes: list[list[int]]


@_strict
class ReportedTotals(TypedDict):
    elapsed_ms: Count
    moving_ms: Count
    travel_um: Count
    unresolved_um: Count
    strokes: Count
    short_strokes: Count
    jumps: Count
    peak_speed_um_s: Count
    parts: Annotated[dict[Id, PartTotals], Field(min_length=1, max_length=_MAX_PARTS)]
    condition: NotRequired[Annotated[dict[Id, int], Field(max_length=MAX_CONDITION_SUMS)]]
    spectrum: NotRequired[ReportedSpectrum]


@_strict
class Reading(TypedDict):
    """Where the axis is, for commissioning. The inputs are in SI units."""

    position_um: Signed
    velocity_um_s: Signed
    inputs: Annotated[dict[Sentence, Annotated[float, Field(allow_inf_nan=False)]], Field(max_length=16)]


@_strict
class Report(TypedDict):
    v: Version
    node: Id
    epoch: Id
    seq: Count
    model: Id
    start_um: Count
    closed: bool
    totals: ReportedTotals
    speed_um_s: Count
    loads_mN: Annotated[dict[Id, Count], Field(max_length=_MAX_PARTS)]
    # "length" or "simulated", where the positions were not counts that `sensor.resolution` scaled.
    signal: NotRequired[Id]
    reading: NotRequired[Reading]


@_strict
class HealthMessage(TypedDict):
    v: Version
    node: Id
    firmware: Sentence
    uptime_s: Count
    dropped_samples: Count
    sensor_faults: Count
    free_heap: NotRequired[Count | None]
    rssi: NotRequired[Annotated[int, Field(ge=-1000, le=1000)] | None]
    cpu_load: NotRequired[Annotated[float, Field(ge=0, le=1)] | None]
    sample_rate_hz: NotRequired[Count | None]
    problems: Annotated[list[Sentence], Field(max_length=16)]


class Refused(Exception):
    """`reason` is what the refusal is counted under; the message says more and quotes nothing."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason


_REPORT, _HEALTH = TypeAdapter(Report), TypeAdapter(HealthMessage)
_LARGEST_SUM = 10**60  # far beyond any machine, and far within a float


def parse_report(payload: bytes) -> Report:
    report = _parse(_REPORT, payload)
    for name, part in report["totals"]["parts"].items():
        if name == "speed" or max(part["sums"]) > _LARGEST_SUM:
            raise Refused("malformed", "totals.parts: a name or a sum is out of range")
    totals = report["totals"]
    if max(map(abs, totals.get("condition", {}).values()), default=0) > _LARGEST_SUM:
        raise Refused("malformed", "totals.condition: a sum is out of range")
    if "spectrum" in totals and not _is_sound(totals["spectrum"]):
        del totals["spectrum"]  # the wear stands without it, and must not wait for a better one
    return report


def _is_sound(spectrum: ReportedSpectrum) -> bool:
    """What a node's `Spectrum.from_dict` accepts. Column by column, it takes a tenth of the time."""
    rows, extremes = spectrum["classes"], spectrum["extremes"]
    if len(rows) > MOST_CLASSES or len(extremes) > MOST_EXTREMES:
        return False
    if not all(len(pair) == 2 and 0 <= pair[0] < 2**30 and 0 <= pair[1] < 2**30 for pair in extremes):
        return False
    if not rows:
        return True
    if len(set(map(len, rows))) > 1 or len(rows[0]) not in range(4, 24, 2):
        return False
    keys, um, moments, squares, *means = zip(*rows, strict=True)
    sums = keys + um + moments + squares
    return (
        set(map(type, sums)) == {int}
        and max(map(abs, sums)) < 2**62
        and min(keys + um + squares) >= 0
        and max(keys) < 2**15
        and len(set(keys)) == len(keys)
        and all(abs(mean) < 1e30 for column in means for mean in column)
    )


def parse_health(payload: bytes) -> HealthMessage:
    return _parse(_HEALTH, payload)


def check_size(payload: bytes) -> None:
    if len(payload) > MAX_BYTES:
        raise Refused("oversized", f"it is larger than the limit of {MAX_BYTES} bytes")


def _parse(adapter: TypeAdapter[T], payload: bytes) -> T:
    check_size(payload)
    try:
        return adapter.validate_json(payload)
    except ValidationError as error:
        fault = error.errors(include_input=False)[0]
    if fault["loc"] == ("v",) and fault["type"] == "less_than_equal":
        raise Refused("newer version", "it is from newer firmware: upgrade the gateway")
    place = ascii(".".join(map(str, fault["loc"]))[:80]) if fault["loc"] else "the message"
    raise Refused("malformed", f"{place}: {fault['msg']}")


def without_spectrum(report: Report) -> Report:
    totals = report["totals"].copy()
    del totals["spectrum"]
    return {**report, "totals": totals}


def wear_of(report: Report | None) -> Wear:
    return Wear.of_totals(report["totals"]) if report else Wear()
