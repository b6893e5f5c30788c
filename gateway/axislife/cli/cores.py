"""Shares a long list out among the computer's cores."""

import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from axislife.errors import UserError

A = TypeVar("A")
B = TypeVar("B")

LEAST_SHARE = 250  # fewer items are done sooner than a process starts
_job: list[Any] = []  # a forked process finds its work here, so that none of it is pickled


def shared_out(work: Callable[[list[A]], list[B]], items: list[A]) -> list[B]:
    """`work(items)`. The caller must have no thread running and no ledger open."""
    count = min(len(os.sched_getaffinity(0)), len(items) // LEAST_SHARE) if sys.platform == "linux" else 1
    if count < 2:
        return work(items)
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    size = -(-len(items) // count)
    _job[:] = work, items, size
    with ProcessPoolExecutor(count, multiprocessing.get_context("fork")) as pool:
        return [result for share in pool.map(_do_share, range(0, len(items), size)) for result in share]


def _do_share(start: int) -> Any:
    work, items, size = _job
    try:
        return work(items[start : start + size])
    except UserError as error:
        raise UserError(str(error)) from None  # a subclass may not survive pickling
