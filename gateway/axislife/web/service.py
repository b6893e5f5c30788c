"""The routes of the service log. A pump can make it millions of entries long, so it is read a page at a time."""

from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends, Query, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from axislife.errors import UserError
from axislife.ledger import ServiceFilter
from axislife.maintenance import (
    distinct_scopes,
    parse_time,
    pump_cycles,
    record_service,
    service_page,
    undo_service,
)
from axislife.status.service import ServiceRecord
from axislife.web import responses
from axislife.web.context import OnlyAxis, TheAxis, TheContext, WebContext, axis_named
from axislife.web.sheets import Sheet, service_sheet
from axislife.web.writing import NEEDS_TOKEN, Dated, EntryNumber, Signed

router = APIRouter(tags=["service"])

Action = Literal["lubricated", "replaced", "failed", "inspected"]
_TIME = 'in ISO 8601, or such as "30 days ago".'


class ServiceRequest(Dated):
    action: Action
    part: str | None = Field(None, description='A name, "guide" for all blocks, or null for all.')
    id: str | int | None = Field(None, description="A pump's id for its cycle. The entry keeps it as `key`.")


class PartsServiceRequest(Dated):
    axis: str
    action: Action
    parts: list[str] = Field(min_length=1, description='Names, or "guide" for all blocks.')


def _wanted(
    context: TheContext,
    axis: OnlyAxis,
    action: Action | None = None,
    part: Annotated[
        str | None,
        Query(max_length=64, description="With `axis`: this part's entries, and those that cover it."),
    ] = None,
    since: Annotated[str | None, Query(description=f"From this time, {_TIME}")] = None,
    until: Annotated[str | None, Query(description=f"Up to this time, {_TIME}")] = None,
    pump: Annotated[bool | None, Query(description="Only a pump's cycles, or none of them.")] = None,
) -> ServiceFilter:
    start, end = (None if time is None else parse_time(time, context.now()) for time in (since, until))
    parts = None if part is None else _covering(context, axis, part)
    return ServiceFilter(axis, action, parts, start, end, pump)


def _covering(context: WebContext, name: str | None, part: str) -> tuple[str, ...]:
    """An entry for all blocks or for the whole axis is also one for block A1."""
    if name is None:
        raise UserError("`part` needs `axis` as well")
    axis = axis_named(context, name)
    [scope] = distinct_scopes(axis, [part])
    meant = [own for own in axis.parts if scope in (own.name, own.role)]
    return ("", *{key for own in meant for key in (own.name, own.role)})


Wanted = Annotated[ServiceFilter, Depends(_wanted)]


@router.get("/service", response_model=responses.ServiceList)
def list_service(
    context: TheContext,
    wanted: Wanted,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 100,
    before: Annotated[
        int | None, Query(ge=1, lt=2**63, description="Go on after the entry with this id.")
    ] = None,
) -> Response:
    """The service log, newest first. Undone entries are included and marked."""
    with context.ledger() as ledger:
        return JSONResponse({"entries": service_page(ledger, wanted, limit, before)})


@router.get("/service.csv", response_class=Sheet)
def export_service(context: TheContext, wanted: Wanted) -> Sheet:
    """One row for each entry, newest first."""
    with context.ledger() as ledger:  # a ledger that cannot be read is refused before the answer begins
        first = service_page(ledger, wanted)
    return Sheet("service", service_sheet(_pages_from(first, context, wanted)))


def _pages_from(
    page: list[ServiceRecord], context: WebContext, wanted: ServiceFilter
) -> Iterator[ServiceRecord]:
    """Holds no connection to the ledger while a slow client reads."""
    while page:
        yield from page
        with context.ledger() as ledger:
            page = service_page(ledger, wanted, before=page[-1]["id"])


@router.get("/axes/{axis}/pumps", response_model=responses.PumpList)
def list_pumps(context: TheContext, axis: TheAxis) -> Response:
    """The cycles of automatic pumps, folded into one line for each part."""
    with context.ledger() as ledger:
        return JSONResponse({"pumps": pump_cycles(ledger, axis.name)})


@router.post("/axes/{axis}/service", status_code=201, response_model=ServiceRecord, dependencies=NEEDS_TOKEN)
def add_service(context: TheContext, axis: TheAxis, service: ServiceRequest) -> Response:
    """Records one entry. A repeated `id` records nothing, and gets the first entry back."""
    key = None if service.id is None else str(service.id)
    with context.ledger() as ledger:
        now = ledger.now()
        entry = record_service(
            ledger, axis, service.action, now, part=service.part, key=key, **service.details(now)
        )
    return JSONResponse(entry, 201)


@router.post("/service", status_code=201, response_model=responses.ServiceList, dependencies=NEEDS_TOKEN)
def add_parts_service(context: TheContext, service: PartsServiceRequest) -> Response:
    """Records an entry for each of several parts of one axis, or for none of them."""
    axis = axis_named(context, service.axis)
    with context.ledger() as ledger, ledger.transaction():
        now = ledger.now()
        entries = [
            record_service(ledger, axis, service.action, now, part=part, **service.details(now))
            for part in distinct_scopes(axis, service.parts)
        ]
    return JSONResponse({"entries": entries}, 201)


@router.post("/axes/{axis}/service/{id}/undo", response_model=ServiceRecord, dependencies=NEEDS_TOKEN)
def undo_entry(
    context: TheContext,
    axis: TheAxis,
    id: EntryNumber,
    signed: Annotated[Signed, Body(default_factory=Signed)],
) -> Response:
    """Takes an entry out of the figures. It stays in the log, marked as undone."""
    with context.ledger() as ledger:
        return JSONResponse(undo_service(ledger, axis.name, id, ledger.now(), signed.who))
