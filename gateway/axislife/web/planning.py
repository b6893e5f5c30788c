"""The routes of the maintenance plan and the greasing round."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from axislife.errors import UserError
from axislife.plan.greasing_round import make_round, record_round
from axislife.plan.horizon import GROUP_DAYS, MAX_DAYS, PLAN_DAYS, ROUND_DAYS, Horizon
from axislife.plan.ical import calendar_feed
from axislife.plan.schedule import make_plan, on_machine
from axislife.plan.sheets import jobs_sheet, round_sheet, spares_sheet
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus
from axislife.status.plan import GreasingRound, MaintenancePlan
from axislife.web import responses
from axislife.web.context import TheContext, WebContext
from axislife.web.sheets import Sheet
from axislife.web.writing import NEEDS_TOKEN, Dated

router = APIRouter(tags=["plan"])

Days = Annotated[int, Query(ge=0, le=MAX_DAYS, description="How far ahead.")]
GroupDays = Annotated[int, Query(ge=0, le=MAX_DAYS, description="Jobs within so many days share a stop.")]
Machine = Annotated[str | None, Query(description="Only this machine.")]


class CalendarFeed(Response):
    media_type = "text/calendar"


class RoundRequest(Dated):
    greased: list[str] = Field(min_length=1, description="The `name` of each point that was done.")


def _statuses(context: WebContext, plant: Plant, machine: str | None) -> list[AxisStatus]:
    try:
        axes = on_machine(plant, machine)
    except UserError as error:
        raise HTTPException(404, str(error)) from None
    return context.statuses_of(plant, axes)


def _plan(
    context: TheContext, days: Days = PLAN_DAYS, group_days: GroupDays = GROUP_DAYS, machine: Machine = None
) -> MaintenancePlan:
    plant = context.plant
    return make_plan(plant, _statuses(context, plant, machine), Horizon(context.now(), days), group_days)


def _round(context: TheContext, days: Days = ROUND_DAYS, machine: Machine = None) -> GreasingRound:
    return make_round(_statuses(context, context.plant, machine), Horizon(context.now(), days))


ThePlan = Annotated[MaintenancePlan, Depends(_plan)]
TheRound = Annotated[GreasingRound, Depends(_round)]


@router.get("/plan", response_model=MaintenancePlan)
def get_plan(plan: ThePlan) -> Response:
    """The stops and the spares, as `axislife plan --json` prints them."""
    return JSONResponse(plan)


@router.get("/plan.ics", response_class=CalendarFeed)
def export_calendar(context: TheContext, plan: ThePlan) -> Response:
    """An all-day event for each job and each order. Where reading needs a login, add `?key=` and the feed key."""
    return CalendarFeed(calendar_feed(plan, context.plant.gateway.site))


@router.get("/plan.csv", response_class=Sheet)
def export_plan(plan: ThePlan) -> Response:
    """One row for each part of each job, then one for each note."""
    return Sheet("plan", jobs_sheet(plan))


@router.get("/spares.csv", response_class=Sheet)
def export_spares(plan: ThePlan) -> Response:
    """One row for each model to order."""
    return Sheet("spares", spares_sheet(plan))


@router.get("/round", response_model=GreasingRound)
def get_round(greasing: TheRound) -> Response:
    """What needs grease within `days`, and how much."""
    return JSONResponse(greasing)


@router.get("/round.csv", response_class=Sheet)
def export_round(greasing: TheRound) -> Response:
    """One row for each part to grease."""
    return Sheet("round", round_sheet(greasing))


@router.post("/round", status_code=201, response_model=responses.ServiceList, dependencies=NEEDS_TOKEN)
def add_round(context: TheContext, done: RoundRequest) -> Response:
    """Records the greasing of all the named points, or of none."""
    with context.ledger() as ledger:
        entries = record_round(context.plant, ledger, done.greased, **done.details(ledger.now()))
    return JSONResponse({"entries": entries}, 201)
