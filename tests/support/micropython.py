"""The MicroPython unix port, with the checkout's packages and tests on its path."""

import subprocess

from axislife.host.micropython import environment
from tests.support.machine import ROOT, program


def run(code, variables=None):
    """Runs `code` and returns what it prints."""
    command = [program("micropython"), "-X", "heapsize=16M", "-c", code]
    variables = dict(variables or environment())
    variables["MICROPYPATH"] += f":{ROOT}"
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
