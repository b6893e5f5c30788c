"""What the machine's own signals show: mass and friction from the motor's torque, and vibration from the position."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Timestamp

Uncertainty = Annotated[float | None, Field(description="Plus or minus, at about 95 %.")]
Rise = Annotated[float | None, Field(description="Against the baseline, as a share: 0.25 is a quarter more.")]


class Condition(TypedDict):
    """Each figure is null where the signals or the motion cannot tell."""

    mass_kg: Annotated[float | None, Field(description="With any rotating inertia that `motor` leaves out.")]
    mass_uncertainty_kg: Uncertainty
    friction_N: Annotated[
        float | None, Field(description="The dry friction, which is the same at any speed.")
    ]
    friction_uncertainty_N: Uncertainty
    viscous_N_s_m: float | None
    viscous_uncertainty_N_s_m: Uncertainty
    running_force_N: Annotated[float | None, Field(description="Both frictions together, at the mean speed.")]
    vibration_g: Annotated[
        float | None, Field(description="Root mean square, along the axis, while it moves.")
    ]


class GreasingEffect(TypedDict):
    time: Timestamp | None
    before_N: Annotated[float | None, Field(description="The running force before, under the duty since.")]
    after_N: float | None
    helped: Annotated[bool | None, Field(description="Null until enough travel is measured on both sides.")]
    message: str


class ConditionStatus(Condition):
    """The figures of the recent travel."""

    baseline_force_N: Annotated[float | None, Field(description="The running force, under the recent duty.")]
    friction_rise: Rise
    vibration_rise: Rise
    greasing: Annotated[
        GreasingEffect | None, Field(description="The latest, on an axis with a torque input.")
    ]


class ConditionPoint(Condition):
    """The figures of the travel since the point before."""

    time: float  # seconds since 1970


class ConditionHistory(TypedDict):
    points: list[ConditionPoint]
    baseline_force_N: float | None
    greasings: list[GreasingEffect]


class SensorVerdict(TypedDict):
    """What a move of a known length says of the sensor."""

    measured_mm: float
    known_mm: float
    scale_ok: bool
    direction_ok: bool
    line: Annotated[str | None, Field(description="What to write in the axis's table of the plant file.")]
    sentences: list[str]
