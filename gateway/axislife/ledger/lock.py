"""Keeps a second gateway, or a restore, away from a folder that is in use."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from axislife.errors import UserError
from axislife.ledger.database import Busy
from axislife.ledger.files import GATEWAY_LOCK, locked

_WAIT_SECONDS = 2  # for a gateway that is just ending


@contextlib.contextmanager
def sole_gateway(folder: Path) -> Iterator[None]:
    with contextlib.ExitStack() as held:
        try:
            held.enter_context(locked(folder / GATEWAY_LOCK, _WAIT_SECONDS))
        except Busy:
            raise UserError(f"another gateway is already running on {folder}: stop it first") from None
        yield
