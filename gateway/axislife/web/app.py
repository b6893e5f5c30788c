"""Puts the routes and the page together, and gives every error one form: {"detail": "a sentence"}."""

from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response

from axislife.errors import UserError
from axislife.ledger import LedgerError
from axislife.web import (
    condition,
    corrections,
    metrics,
    planning,
    reading,
    service,
    session,
    spectrum,
    writing,
)
from axislife.web.context import WebContext
from axislife.web.responses import Problem
from axislife_core import VERSION

API = "/api/v1"
# Not `mimetypes`: Windows often lists .js as plain text, and browsers then refuse the modules.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
PAGE_FILES = {
    "/" + file.name.removeprefix("index.html"): file
    for file in Path(__file__).with_name("page").iterdir()
    if file.suffix in _TYPES
}
_ABOUT = (
    "Fatigue life and lubrication of linear axes. Times are ISO 8601 in UTC; unknown or unbounded is null. "
    "Answers may gain fields."
)


def make_app(context: WebContext) -> FastAPI:
    # FastAPI's own documentation pages would load their scripts from another site.
    app = FastAPI(
        title="axislife",
        version=VERSION,
        description=_ABOUT,
        openapi_url=f"{API}/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        responses={"4XX": {"model": Problem, "description": "Refused; nothing was changed."}},
        exception_handlers={RequestValidationError: _invalid, UserError: _refused},
    )
    app.state.context = context
    app.state.spectra = spectrum.SpectrumCache()
    for routes in (reading, spectrum, service, corrections, condition, writing, planning, session):
        app.include_router(routes.router, prefix=API)
    app.include_router(metrics.router)
    for path, file in PAGE_FILES.items():
        _add_file(app, path, file)
    return app


def _add_file(app: FastAPI, path: str, file: Path) -> None:
    content = file.read_bytes()

    async def send(_: Request) -> Response:
        return Response(content, media_type=_TYPES[file.suffix])

    app.add_route(path, send, include_in_schema=False)


async def _invalid(_: Request, error: RequestValidationError) -> JSONResponse:
    faults = [f"{fault['loc'][:2][-1]}: {fault['msg']}" for fault in error.errors()[:3]]
    return JSONResponse({"detail": "; ".join(faults)}, 422)


async def _refused(_: Request, error: UserError) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 503 if isinstance(error, LedgerError) else 422)
