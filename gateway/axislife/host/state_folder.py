"""A node's state folder on a computer, where someone is present to decide about a state that cannot be used."""

import contextlib
import sys
import time
from collections.abc import Collection, Iterator
from pathlib import Path

from axislife.errors import UserError
from axislife.formatting import distance
from axislife_node.storage.epochs import SIMULATED, read_state
from axislife_node.storage.store import Damaged, Newer, Store

_PATIENCE_S = 4.0  # for a node that is just shutting down


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


@contextlib.contextmanager
def claimed(folder: Path, *axes: str) -> Iterator[int]:
    """Keeps other nodes out of the folder. Yields the lock's descriptor, for a child process to share."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file: --state needs a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("ab") as lock:
        deadline = time.monotonic() + _PATIENCE_S
        while not _lock(lock.fileno()):
            if time.monotonic() > deadline:
                raise UserError(f"another node is running on {folder}: give each node its own --state folder")
            time.sleep(0.05)
        try:
            for axis in axes:
                read_state(Store(str(folder)), axis)
        except Newer as error:
            raise UserError(f"{error} was saved by a newer axislife: upgrade, and it will be used") from None
        except Damaged as error:
            raise UserError(
                f"{error} is damaged, and is left as it is. Move it away to start afresh: "
                "the gateway keeps all that was reported"
            ) from None
        yield lock.fileno()


def notices(folder: Path, axes: Collection[str], signal: str) -> Iterator[str]:
    """What a node for these axes will leave unreported in the folder."""
    for path in sorted(folder.glob("*.state")):
        try:
            _, epochs = read_state(Store(str(folder)), path.stem) or ("", [])
        except (Damaged, Newer):
            continue  # `claimed` refuses an axis's own
        unreported = sum(epoch.totals.travel_um for epoch in epochs if epoch.signal != SIMULATED)
        if path.stem not in axes and unreported:
            yield (
                f'Warning: {folder} holds {distance(unreported / 1e9)} of the axis "{path.stem}" that no gateway has '
                f"confirmed, and this node does not report it. Run that axis's node here; or, if the axis was "
                f"renamed, stop this node and give {path.name} the new name."
            )
        if path.stem in axes and epochs[-1].signal == SIMULATED != signal:
            yield f"{folder} holds a rehearsal of {path.stem}. Its simulated travel is dropped, and never booked again."
