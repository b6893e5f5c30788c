"""Rows that are written as a program's source is, turned into plain rows of cells."""

import re
from typing import NamedTuple


class Notation(NamedTuple):
    sign: re.Pattern[str]  # most rows show it
    clutter: re.Pattern[str]
    replacement: str

    def plain(self, text: str) -> str:
        return self.clutter.sub(self.replacement, text)


_NUMBER = r"[-+]?+[\d.]++(?:[eE][-+]?\d++)?+"
_NAME = r"(?<![\w.:#-])[^\W\d][\w./-]{0,80}+(?:\[\w{1,9}\])?+"
_NOTATIONS = (
    # A matrix of MATLAB, NumPy or Python: "x = [1 2 3;" and " [4, 5, 6],".
    Notation(
        re.compile(
            rf"[\s\[]*+{_NUMBER}(?:,?[ \t]++{_NUMBER})++\s*+;\s*+$|\s*+[\[(]++ *+{_NUMBER}[ ,][^\[\]()]*+[\])]++,?\s*+$"
        ),
        re.compile(
            r"(?m)^ *+(?:\w++ *+= *+)?+(?:array)?+[\[(]++(?=[ \t]*+(?:[-+.\d]|$))|(?:(?<=[\d.\n])|^)[ \t\]);,]{1,40}+$"
        ),
        "",
    ),
    # Names with their values: "t=0.1, pos=12.5" and "pos:12.5 load:3".
    Notation(
        re.compile(rf"[^|]{{0,40}}?{_NAME} ?[=:] ?{_NUMBER}(?:[,;]?\s*+{_NAME} ?[=:] ?{_NUMBER})++\W*+$"),
        re.compile(rf"[,;]?[ \t]{{0,20}}+({_NAME}) ?[=:] ?(?=[-+.\d])"),
        r" \1 ",
    ),
)


def find_notation(rows: list[str]) -> Notation | None:
    return next((n for n in _NOTATIONS if sum(bool(n.sign.match(row)) for row in rows) > len(rows) / 2), None)
