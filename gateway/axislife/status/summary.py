"""An axis as `predict` and `replay` give it: new parts under a steady duty."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.alerts import Alert
from axislife.status.caveats import Caveat
from axislife.status.condition import Condition
from axislife.status.lubrication import LubricationSummary
from axislife.status.parts import LimitMargin, PartSummary


class AxisTotals(TypedDict):
    """What a summary and a status have alike."""

    axis: str
    machine: str | None
    motion: Literal["linear", "rotary"]
    travel_km: Annotated[
        float, Field(description="On a rotary axis a turn counts as a metre, in every field.")
    ]
    turns: float | None
    strokes: int
    cycles: int
    load_factor: Annotated[float, Field(description="The highest of its parts'.")]
    reliability: Annotated[float, Field(description="The share of such parts that survive the stated life.")]


class AxisSummary(AxisTotals):
    parts: list[PartSummary]
    lubrication: LubricationSummary
    condition: Condition
    alerts: list[Alert]
    warnings: list[Caveat]


class Prediction(AxisSummary):
    limits: list[LimitMargin]
