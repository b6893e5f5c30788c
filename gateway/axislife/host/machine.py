"""Runs a node for each axis of a live source, in one process and one state folder.

Each has its own connection to the broker, since a login may report only its own axis.
"""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from axislife.broker.connection import Connection
from axislife.host.run import run_node
from axislife.host.state_folder import claimed, notices
from axislife.sources.source import Source, SourceAxis
from axislife_node.storage.epochs import LENGTH

_FAREWELL_S = 5.0  # for the gateway to confirm the end; otherwise the next run reports it


def run_source(
    source: Source,
    brokers: Mapping[str, Connection],
    state: Path,
    stop: threading.Event,
    say: Callable[[str], None],
    micropython: bool = False,
) -> None:
    """Until `stop`, or until one of the nodes fails."""
    halt = threading.Event()

    def say_of(axis: str, line: str) -> None:
        say(f"{axis}: {line}" if len(brokers) > 1 else line)

    def count(samples: SourceAxis, lock: int) -> None:
        run_node(
            samples.axis,
            brokers[samples.axis.name],
            state,
            stop=halt,
            trace=samples,
            live=True,
            in_counts=samples.in_counts,
            micropython=micropython,
            say=partial(say_of, samples.axis.name),
            problem=samples.problem,
            lock=lock,
        )

    def tell_news() -> None:
        for line in source.troubles.news():
            say(f"Warning: {line}")
        for samples in source.axes:
            if rate := samples.rate_news():
                say_of(samples.axis.name, f"In motion, the source gives {rate}.")
            for line in samples.news():
                say_of(samples.axis.name, f"Warning: {line}")

    with claimed(state, *brokers) as lock, ThreadPoolExecutor(len(brokers)) as threads:
        for notice in notices(state, brokers, LENGTH):
            say(notice)
        runs = [threads.submit(count, samples, lock) for samples in source.axes]
        try:
            while not stop.is_set() and not wait(runs, 0.1, "FIRST_COMPLETED").done:
                tell_news()
            source.close()  # what it has held back is still counted
            wait(runs, _FAREWELL_S)
            tell_news()
        finally:
            halt.set()
    for run in runs:
        run.result()
