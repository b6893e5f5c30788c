"""Keeps only the rows that `--where COLUMN=VALUE` names, as of one axis among several."""

from dataclasses import replace

from axislife.errors import UserError
from axislife.recordings.cells import kind_of, split
from axislife.recordings.columns import find
from axislife.recordings.layout import Layout
from axislife.recordings.notes import quoted
from axislife.recordings.stream import Lines


def _key(cell: str) -> str | float:
    try:
        return float(cell) if len(cell) < 15 else cell.strip().casefold()
    except ValueError:
        return cell.strip().casefold()


class Where:
    """`layout` is the given one with only the matching rows among its first cells."""

    def __init__(self, conditions: tuple[str, ...], layout: Layout) -> None:
        self._conditions = conditions
        self._tests: list[tuple[int, str | float]] = []
        self._matched = False
        for condition in conditions:
            name, equals, value = condition.partition("=")
            if not equals:
                raise UserError(f'--where {quoted(condition)} needs a column and a value, such as "Axis=1"')
            self._tests.append((find(name, layout.columns, "--where").index, _key(value)))
        rows = [
            self._fits(list(row)) for row in zip(*(column.cells for column in layout.columns), strict=True)
        ]
        rows = rows if any(rows) else [not at for at in range(len(rows))]
        columns = [
            replace(column, cells=[cell for cell, kept in zip(column.cells, rows, strict=True) if kept])
            for column in layout.columns
        ]
        self.layout = replace(layout, columns=columns)

    def _fits(self, row: list[str]) -> bool:
        return all(at < len(row) and _key(row[at]) == value for at, value in self._tests)

    def kept(self, batch: Lines) -> Lines:
        """Other rows of data become empty lines, so that line numbers hold."""
        lines = batch.text.split("\n")
        for at, line in enumerate(lines):
            if self._fits(row := split(line, self.layout.separator)):
                self._matched = True
            elif any(kind_of(cell) == "number" for cell in row):
                lines[at] = ""
        return batch._replace(text="\n".join(lines))

    def finish(self) -> None:
        if not self._matched:
            raise UserError(f"has no row with {' and '.join(map(quoted, self._conditions))}: check --where")
