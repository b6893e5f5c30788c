"""A build leaves out, forgets and renames only what the running firmware can do without."""

import ast
import os
import re
import select
import socket
import ssl
import time

from axislife.boards import compact
from axislife.boards.reach import CallGraph, Function
from tests.boards.rig import STANDINS, axis, build, powered
from tests.support.brokers import write_plant
from tests.support.machine import ROOT

SOURCE = """
def unused(): only_for_unused()
def only_for_unused(): pass
def at_once(): pass
def handed_on(): helper()
def helper(): pass
def in_lambda(): pass
def lazily(): yield in_generator()
def in_generator(): pass

class Flash:
    def __init__(self): pass
    def readblocks(self): pass
    def __len__(self): pass

class Saved:
    def __init__(self): pass
    def step(self): pass
    @classmethod
    def load(cls): return cls()

class Node:
    def __init__(self):
        at_once()
        self.parts = handed_on, self.tick, lambda: in_lambda(), lazily(), Saved.load(), Flash()
    def tick(self): pass
    def step(self): pass
    def run(self):
        from .other import late as other
        self.step()

def late(): pass
"""


def names(functions):
    return {".".join(filter(None, function)) for function in functions}


def test_only_what_the_boot_alone_calls_is_spent():
    graph, run = CallGraph([ast.parse(SOURCE)]), Function("Node", "run")
    used = graph.reached([None, *graph.named("Node"), run])
    running = graph.reached([run, *graph.lasting([None, *used])])
    assert not names(used) & {"unused", "only_for_unused", "Saved.step"}
    assert names(used - running) == {
        *("Node.__init__", "at_once", "lazily", "Saved.load", "Saved.__init__", "Flash.__init__")
    }
    assert names(running) == {
        *("Node.run", "Node.step", "Node.tick", "late", "handed_on", "helper", "in_lambda", "in_generator"),
        *("Flash.readblocks", "Flash.__len__"),
    }


def test_a_board_forgets_its_boot_code(tmp_path):
    assert build(write_plant(tmp_path, axis("x"))) == 0
    code = "from axislife_node.boot import boot; b = boot(); b.turn(); raise SystemExit(7 + bool(type(b).__init__))"
    with powered(tmp_path / "board", {"shafts": [("quadrature", (2, 3), [0])]}, None, ("-c", code)) as node:
        assert node.wait(60) == 7


def test_no_attribute_of_a_library_or_the_hardware_is_numbered():
    """A context whose `verify_mode` went by another name would accept any broker."""
    libraries = [ssl.SSLContext, ssl, socket.socket, socket, select.poll(), os, time]
    theirs = {name for library in libraries for name in dir(library)}
    theirs |= {name for path in STANDINS.glob("*.py") for name in re.findall(r"def (\w+)", path.read_text())}
    firmware = "".join(path.read_text() for path in (ROOT / "firmware").rglob("*.py"))
    used = theirs & set(re.findall(r"\.(\w+)", firmware))
    assert {"verify_mode", "feed", "read_u16"} <= used and not used & compact._own_attributes().keys()
    assert len(compact._own_attributes()) > 50
