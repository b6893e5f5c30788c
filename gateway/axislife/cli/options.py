"""Argument types that several commands use."""

import argparse
from collections.abc import Callable

from axislife import units


def quantity(kind: str) -> Callable[[str], float]:
    """Reads a quantity of this kind, such as "20 kN", into SI."""

    def read(text: str) -> float:
        try:
            return units.quantity(text, kind)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read
