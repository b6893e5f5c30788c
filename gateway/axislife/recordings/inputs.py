"""An axis's measured inputs, read from columns."""

import math
from collections.abc import Sequence

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.plant.loading import Input
from axislife.recordings import names
from axislife.recordings.columns import find, listing
from axislife.recordings.layout import Column
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.numbers import Numbers, is_missing, switch_level

_MARKERS = {999.25, 9999, 9999.9, 99999, 999999, 2**15 - 1, 2**15, 2**16 - 1, 2**31 - 1, 2**31, 2**32 - 1}


def wanted_names(axis: Axis) -> list[str]:
    """What each input of the load model is called in a recording."""
    columns = {name: table.column for name, table in axis.table.inputs.items()}
    return [str(name if columns[name] is None else columns[name]) for name in _in_order(axis)]


def _in_order(axis: Axis) -> list[str]:
    return [spec["name"] for spec in axis.model["inputs"]]


def input_columns(axis: Axis, columns: Sequence[Column], numbered: bool = True) -> list[Column]:
    found = []
    for name, wanted in zip(_in_order(axis), wanted_names(axis), strict=True):
        key = f"axis.{axis.name}.inputs.{name}.column"
        # Part of a name is not enough unless the user chose it: "force" must not pick "force limit".
        titles = [column.title for column in columns]
        if axis.table.inputs[name].column is None and not names.matches(wanted, titles, in_part=False):
            raise UserError(
                f"has nothing named {quoted(name)} for that input; set {key} to one of:{listing(columns, numbered)}"
            )
        found.append(find(wanted, columns, key, numbered))
    return found


class Levels:
    """Reads one input. An empty cell keeps the level, as in a log that is written on change."""

    def __init__(self, name: str, table: Input, column: Column, numbers: Numbers, notes: Notes) -> None:
        self.name = name
        self.is_torque = table.measures == "torque"  # the Meter can do without one, and says so
        self.column = column
        self._digital = not table.scale
        self._numbers = numbers
        self._notes = notes
        self._gain = _gain(name, table, column, notes)
        self.level: float | None = None
        self._largest = 0.0  # of the numbers so far
        self._signed = 0  # the span of a word that has shown itself to be signed

    def read(self, cells: Sequence[str], lines: Sequence[int]) -> list[float | None]:
        """None until the first value."""
        values = self._numbers.read(cells)
        levels: list[float | None] = []
        level = self.level
        for value, cell, line in zip(values, cells, lines, strict=True):
            if value is None and self._digital:
                value = switch_level(cell)
            elif value is not None and not self._digital:
                if abs(value) > self._largest:
                    value = self._checked(value, cell, line)
                if value is None:
                    levels.append(level)
                    continue
            if value is not None:
                level = float(abs(value) >= 0.5) if self._digital else value * self._gain
            elif self._digital and not is_missing(cell) and level is None:
                raise UserError(
                    f'line {line}: {quoted(cell)} is no state for the input "{self.name}": '
                    "use 0 and 1, false and true, or off and on"
                )
            elif cell.strip():
                self._notes.count(
                    f'have no value for the input "{self.name}", so its last one held', line, cell
                )
            levels.append(level)
        self.level = level
        return levels

    def _checked(self, value: float, cell: str, line: int) -> float | None:
        """A new extreme that is reached in one leap may be an instrument's marker, or a negative word."""
        span = next((span for span in (2**16, 2**32) if span / 2 < value < span), 0)
        if span and value.is_integer() and self._signed != span:
            near = max(4 * self._largest, span / 64)
            if span - value <= min(near, span / 4) and self._largest < span / 4:
                self._signed = span
        if span and span == self._signed:
            self._notes.count(
                f'hold a negative value of the input "{self.name}" as an unsigned word, and were read as negative',
                line,
                cell,
            )
            return value - span
        if abs(value) in _MARKERS and abs(value) > 4 * self._largest:
            self._notes.count(
                f'hold a marker for "no reading" in place of the input "{self.name}", so its last value held; '
                "if the value is real, the life is too long",
                line,
                cell,
            )
            return None
        self._largest = abs(value)
        return value


def _gain(name: str, table: Input, column: Column, notes: Notes) -> float:
    """The signal per unit of the column. Warns where the column's unit and the input's scale disagree."""
    per, stated = table.per, column.unit
    if stated and table.scale:
        size = abs(table.scale[0])
        if stated.kind in ("signal", "counts"):
            expected = names.parse_unit(per)
            agrees = not expected or expected.text == stated.text or expected.kind == stated.kind == "counts"
            fix = f"give its scale per {stated.text}"
        else:
            agrees = stated.kind == table.measures and math.isclose(size, stated.size, rel_tol=1e-3)
            fix = f'write scale = "1 {stated.text}"' if stated.kind == table.measures else "check its column"
        if not agrees:
            notes.say(
                f'{column.label} is in {stated.text}, which does not fit the scale of the input "{name}". The '
                f"scale was used as it stands, so the loads may be wrong and the life too long: {fix}."
            )
    return 0.01 if per == "%" else 1.0
