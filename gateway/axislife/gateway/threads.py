"""Calls that may block for long, away from the event loop."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

A = TypeVar("A")
T = TypeVar("T")


async def in_daemon_thread(call: Callable[[A], T], argument: A) -> T:
    """Unlike `asyncio.to_thread`, a server that hangs does not hold up the gateway's end."""
    result: Future[T] = Future()

    def work() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(call(argument))
            except Exception as error:
                result.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return await asyncio.wrap_future(result)
