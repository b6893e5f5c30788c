"""The routes of `axislife history`: deciding on an edit, listing and undoing, and the axes that have left the file."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends, Path, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from axislife.errors import UserError
from axislife.maintenance.corrections import decide, history_entries
from axislife.maintenance.departed import departed_axes
from axislife.status.history import HistoryOutcome
from axislife.web import responses
from axislife.web.context import TheContext, axis_named
from axislife.web.writing import NEEDS_TOKEN, Dated, EntryNumber, Signed

router = APIRouter(tags=["corrections"])


class Trial(Signed):
    dry_run: bool = Field(False, description="Give the figures before and after, and record nothing.")


class Decision(Trial, Dated):
    action: Literal["correct", "changed", "rename"]
    at: str | None = Field(
        None, description="Since when the description is true, or when the machine changed."
    )
    old_name: str | None = Field(None, description="For `rename`: what the axis was called.")


def _recorded_axis(
    context: TheContext, axis: Annotated[str, Path(description="It may have left the plant file.")]
) -> str:
    with context.ledger() as ledger:
        known = axis in context.plant.axes or axis in ledger.axes.names()
    return axis if known else axis_named(context, axis).name


RecordedAxis = Annotated[str, Depends(_recorded_axis)]


@router.get("/departed", response_model=responses.DepartedList)
def list_departed(context: TheContext) -> Response:
    """The axes that have left the plant file with a history, and are neither renamed nor out of service."""
    with context.ledger() as ledger:
        return JSONResponse({"axes": departed_axes(context.plant, ledger)})


@router.get("/axes/{axis}/corrections", response_model=responses.CorrectionList)
def list_corrections(context: TheContext, axis: RecordedAxis) -> Response:
    """What has been decided about the axis's edits, newest first."""
    with context.ledger() as ledger:
        return JSONResponse({"entries": history_entries(context.plant, ledger, axis)})


@router.post("/axes/{axis}/corrections", response_model=HistoryOutcome, dependencies=NEEDS_TOKEN)
def add_correction(context: TheContext, axis: RecordedAxis, decision: Decision) -> Response:
    """Says that the description in force was true all along, that the machine changed, or that the axis was renamed."""
    renaming = decision.action == "rename"
    if renaming != bool(decision.old_name) or (renaming and decision.at):
        raise UserError("`rename` takes `old_name` and no `at`, and the other actions take no `old_name`")
    with context.ledger() as ledger:
        outcome = decide(
            context.plant,
            ledger,
            axis,
            decision.action,
            old_name=decision.old_name or "",
            dry_run=decision.dry_run,
            **decision.details(ledger.now()),
        )
    return JSONResponse(outcome)


@router.post("/axes/{axis}/corrections/{id}/undo", response_model=HistoryOutcome, dependencies=NEEDS_TOKEN)
def undo_correction(
    context: TheContext,
    axis: RecordedAxis,
    id: EntryNumber,
    trial: Annotated[Trial, Body(default_factory=Trial)],
) -> Response:
    """Gives the figures that there would be without the entry. It stays in the list, marked as undone."""
    with context.ledger() as ledger:
        return JSONResponse(decide(context.plant, ledger, axis, "undo", number=id, **trial.model_dump()))
