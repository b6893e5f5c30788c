"""A stand-in grbl controller on a pseudo-terminal."""

import contextlib
import os
import select
import threading

import pytest

tty = pytest.importorskip("tty")


@contextlib.contextmanager
def controller(link, answers):
    """Gives the next of `answers` for each "?", and then the last for ever. Yields all that it was sent.

    `answers` may also be a function.
    """
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    link.unlink(missing_ok=True)
    link.symlink_to(os.ttyname(theirs))
    received, stop = bytearray(), threading.Event()

    def serve():
        while not stop.is_set():
            if select.select([ours], [], [], 0.02)[0]:
                received.extend(os.read(ours, 1))
                answer = answers() if callable(answers) else answers[min(len(received), len(answers)) - 1]
                os.write(ours, answer.encode("latin-1") + b"\r\n")

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield received
    finally:
        stop.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


def at(y, state="Run"):
    return f"<{state}|MPos:1.000,{y:.3f},-5.000|FS:500,0>"
