"""Starts the scripts in this folder under MicroPython."""

import json
import subprocess
from pathlib import Path

from axislife.host.micropython import environment
from tests.support.machine import program, running

_HERE = Path(__file__).parent


def script(name, *words):
    """For `with`: the process, whose input and output are pipes of text."""
    command = [program("micropython"), "-X", "heapsize=8M", name, *words]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return running(command, cwd=_HERE, env=environment(), **pipes)


def answer(name, question, *words):
    """Runs a script that reads one JSON value and prints another."""
    with script(name, *words) as process:
        output = process.communicate(json.dumps(question))[0]
    assert process.returncode == 0, output
    return json.loads(output.splitlines()[-1])
