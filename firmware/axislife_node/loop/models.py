"""Checks a load model that came over the network, so that a bad one fails here and never while counting."""

from axislife_core.loads.model import MODEL_VERSIONS, LoadModel
from axislife_core.reporting.protocol import is_id, reportable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_HUGE = 1e9  # beyond any machine in SI units, and a load this large still has a float32 power


def checked_model(spec: "dict[str, Any]") -> LoadModel:
    """Raises ValueError with the reason."""
    if spec.get("v") not in MODEL_VERSIONS:
        raise ValueError("this firmware does not know its version; install a newer one")
    try:
        model = LoadModel(spec)
        if _in_range(model) and _evaluates(model):
            return model
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        pass
    raise ValueError("it is malformed")


def _within(low: float, *values: "Any") -> bool:
    """False also for NaN."""
    return all(low <= value < _HUGE for value in values)


def _in_range(model: LoadModel) -> bool:
    guide, motor = model.spec["guide"], model.spec["motor"]
    totals = model.new_totals()
    return (
        is_id(model.id)
        and reportable(totals)
        and len(totals.parts) == len(model.parts)
        and all(isinstance(spec["name"], str) for spec in model.inputs)
        and 1e-13 < model.resolution <= 1
        and _within(1e-9, model.stroke, 1 if model.max_speed is None else model.max_speed)
        and _within(0, model.short_stroke)
        and all(
            spec["kind"] in ("digital", "analog", "position")
            and _within(-_HUGE, spec["scale"], spec["offset"])
            for spec in model.inputs
        )
        and _within(0, model.spec.get("viscous", 0))
        and all(
            _within(0, part.get("preload", 0), part.get("share", 1))
            and 1e-3 <= part.get("efficiency", 1) <= 1
            for part in model.spec["thrust_parts"] + model.spec.get("other_parts", [])
        )
        and (not guide or all(map(_guide_in_range, [guide] + list(guide.get("own", {}).values()))))
        and ("spring" not in model.spec or _within(1e-9, model.spec["spring"]["stroke"]))
        and (
            not model.spec.get("rotation") or isinstance(model.inputs[model.spec["rotation"]["input"]], dict)
        )
        and (not motor or 1e-3 <= motor["efficiency"] <= 1)
        # A load for neither direction would escape the trial.
        and all(load.get("direction", 1) in (1, -1) for load in model.spec["loads"])
    )


def _guide_in_range(guide: "dict[str, Any]") -> bool:
    """The weights on branches that a trial need not take."""
    weights = guide["pressed"] + guide["lifted"] + guide["lift"]
    return (
        len(guide["pressed"]) == len(guide["lifted"]) == 4
        and _within(0, guide["preload"], guide["torque"], guide.get("torque_static", 0))
        and _within(0, *weights)
    )


def _evaluates(model: LoadModel) -> bool:
    values = [1.0] * len(model.inputs)  # which turns every switch on
    return all(_within(0, *model.figures(way, way * 10.0, 1.0, values, 1.0)) for way in (1, -1))
