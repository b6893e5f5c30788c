"""The duty spectrum's route. Summing years of history takes seconds, so a sum is kept while it still holds."""

import threading
from collections import OrderedDict
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from axislife.history.measured import MeasuredDuty
from axislife.plant import Axis
from axislife.status.history import SpectrumClass
from axislife.web import responses
from axislife.web.context import TheAxis, TheContext, WebContext, busy

router = APIRouter(tags=["read"])

_GROWTH = 0.01  # of an axis's travel, or of its time under watch, after which it is summed again
_MOST_KEPT = 64
_WAIT_SECONDS = 20


class _Summed(NamedTuple):
    basis: tuple[str, float | None]  # the load model's id, and when the history was last corrected
    until_travel: float
    until_time: float
    classes: list[SpectrumClass]


class SpectrumCache:
    def __init__(self) -> None:
        self._kept: OrderedDict[str, _Summed] = OrderedDict()
        self._summing = threading.Lock()  # one at a time, which leaves the page a connection to the ledger

    def classes(self, context: WebContext, axis: Axis) -> list[SpectrumClass]:
        if not self._summing.acquire(timeout=_WAIT_SECONDS):
            raise busy()
        try:
            self._kept[axis.name] = summed = self._summed(context, axis)
            self._kept.move_to_end(axis.name)
            if len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
            return summed.classes
        finally:
            self._summing.release()

    def _summed(self, context: WebContext, axis: Axis) -> _Summed:
        with context.ledger() as ledger:
            record, now, kept = ledger.axes.get(axis.name), ledger.now(), self._kept.get(axis.name)
            basis, travel = (axis.model["id"], record.corrected), record.wear.travel
            if kept and kept.basis == basis and travel < kept.until_travel and now < kept.until_time:
                return kept
            duty = MeasuredDuty(ledger, axis)
        classes = duty.classes()
        covered, watched = 1000 * sum(each["travel_km"] for each in classes), now - (record.first_seen or now)
        return _Summed(basis, travel + _GROWTH * covered, now + _GROWTH * watched, classes)


@router.get("/axes/{axis}/spectrum", response_model=responses.DutySpectrum)
def get_spectrum(context: TheContext, axis: TheAxis, request: Request) -> Response:
    """The measured travel by direction, acceleration and digital inputs, with its share of each part's damage."""
    return JSONResponse({"classes": request.app.state.spectra.classes(context, axis)})
