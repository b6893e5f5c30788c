"""The parts to order, by model."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from axislife.formatting import figure
from axislife.plan.horizon import Horizon, moment
from axislife.plant import Axis, Part
from axislife.status.plan import PlannedJob, SpareOrder, SpareUse


class Need(NamedTuple):
    """A replacement, and the date of its stop."""

    axis: Axis
    job: PlannedJob
    date: str

    @property
    def part(self) -> Part:
        name = self.job["parts"][0]["part"]
        return next(part for part in self.axis.parts if part.name == name)


def spares(needs: Iterable[Need], lead: float, horizon: Horizon) -> list[SpareOrder]:
    """The most pressing first. `lead` is the seconds from order to delivery."""
    alike: dict[tuple[str | None, str], dict[str, list[Need]]] = defaultdict(lambda: defaultdict(list))
    for need in sorted(needs, key=lambda need: need.date):
        part = need.part
        alike[part.model, part.model or _described(need.axis, part)][need.axis.name].append(need)
    orders: list[SpareOrder] = []
    for (model, description), by_axis in alike.items():
        uses = [_use(own) for own in by_axis.values()]
        order_by = moment(uses[0]["needed"]) - lead
        orders.append(
            {
                "model": model,
                "description": description,
                "quantity": sum(use["quantity"] for use in uses),
                "order_by": horizon.stamp(order_by),
                "late": order_by < horizon.now,
                "needed": uses[0]["needed"],
                "uses": uses,
            }
        )
    return orders


def _described(axis: Axis, part: Part) -> str:
    """Like ratings do not make two parts interchangeable, so those without a model are kept apart by axis."""
    kind = "block" if part.role == "guide" else part.role.replace("_", " ")
    return f"{kind} for {axis.name}, C {figure(part.C / 1000)} kN"


def _use(needs: list[Need]) -> SpareUse:
    axis, model = needs[0].axis, needs[0].part.model
    counts = [need.job["times"] * need.part.count for need in needs]
    # An actuator's block, screw and bearing are bought as one unit.
    one_unit = axis.table.actuator is not None and all(part.model == model for part in axis.parts)
    return {
        "axis": axis.name,
        "parts": [need.part.name for need in needs],
        "quantity": max(counts) if one_unit else sum(counts),
        "needed": needs[0].date,
    }
