"""The routes by which a browser logs in and out."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from axislife.web import login, responses
from axislife.web.access import Access
from axislife.web.writing import NEEDS_TOKEN

router = APIRouter(tags=["login"])


@router.get("/login", response_model=responses.LoginState)
def get_login(request: Request) -> Response:
    """Whether this browser is logged in, and the key that the feeds need."""
    return _state(request, request.state.access.knows(request.headers))


@router.post("/login", response_model=responses.LoginState, dependencies=NEEDS_TOKEN)
def log_in(request: Request) -> Response:
    """Trades the token for a cookie, which stands in for it for a year."""
    access: Access = request.state.access
    # Under the rules for loopback, the guard has let this request pass without a token.
    token = access.token if access.knows(request.headers) else None
    answer = _state(request, token is not None)
    if token:
        _set_cookie(request, answer, login.new_cookie(token), login.LOGIN_SECONDS)
    return answer


@router.post("/logout", response_model=responses.LoginState, dependencies=NEEDS_TOKEN)
def log_out(request: Request) -> Response:
    """Takes the cookie from this browser."""
    answer = _state(request, False)
    _set_cookie(request, answer, "", 0)
    return answer


def _state(request: Request, logged_in: bool) -> Response:
    access: Access = request.state.access
    key = login.feed_key(access.token) if access.token and access.private else None
    return JSONResponse(responses.LoginState(logged_in=logged_in, feed_key=key))


def _set_cookie(request: Request, answer: Response, value: str, seconds: int) -> None:
    """Without a path it goes to the API's folder alone, under whatever prefix a proxy gives that."""
    answer.set_cookie(
        login.cookie_name(request.headers.get("host", "")),
        value,
        max_age=seconds,
        path=None,
        secure=request.headers.get("origin", "").startswith("https:"),
        httponly=True,
        samesite="strict",
    )
