"""The quick ways through plain rows and even stamps give what the general ways give."""

from math import floor

import pytest
from hypothesis import given, settings, strategies as st

from axislife.errors import UserError
from axislife.recordings import stream, table
from axislife.recordings.blocks import MASK, Blocks
from axislife.recordings.notes import Notes
from axislife.recordings.plain import plain_columns
from tests.recordings.reading import read

ODD = [
    "",
    " ",
    "null",
    "true",
    "NaN",
    "-Infinity",
    "1e999",
    "9" * 400,
    "[1]",
    '"7"',
    "1.234",
    "1,234",
    "+3",
    ".5",
]
ODD += ["007", "1e3", "1_0", "2 3", "-0", " 4 ", "1.5.2", "#5", "6\n", "7\n8", "0.5;0.5", "0.5,0.5", "3\t"]


def outcome(folder, text, **choices):
    try:
        return read(folder, text, **choices)
    except UserError as error:
        return str(error)


@settings(max_examples=150)
@given(
    separator=st.sampled_from(",;\t"),
    comma=st.booleans(),
    form=st.sampled_from([".3f", ".0f", "g", ".4e"]),
    odd=st.lists(st.tuples(st.integers(1, 239), st.integers(0, 2), st.sampled_from(ODD)), max_size=2),
    choices=st.sampled_from([{}, {}, {"rate": 100}, {"mark": ","}, {"mark": "."}]),
    cut=st.integers(0, 9),
)
def test_plain_rows_read_as_their_cells_do(tmp_path_factory, separator, comma, form, odd, choices, cut):
    rows = [[f"{row / 100:.2f}", format(row * (300 - row) / 80, form), "5"] for row in range(240)]
    if comma and separator != ",":
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    for row, column, cell in odd:
        rows[row][column] = cell
    text = "".join(separator.join(row) + "\n" for row in [["Time (s)", "Position (mm)", "Oil"], *rows])
    text, folder = text[: len(text) - cut], tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stream, "CHUNK_BYTES", 500)
        quick = outcome(folder, text, **choices)
        patch.setattr(table, "plain_columns", lambda *_: None)
        assert quick == outcome(folder, text, **choices)


@pytest.mark.parametrize("text", ["0.5,1,-2\n1.5,2,-3\n", "0,5;1;-2\n1,5;2;-3\n", "0.5\t1\t-2\n1.5\t2\t-3\n"])
def test_plain_rows_are_taken_the_quick_way(text):
    last, first = plain_columns(text, text[3], 3, [2, 0])
    assert (last.numbers, first.numbers, list(last)) == ([-2, -3], [0.5, 1.5], ["-2", "-3"])


def test_a_short_row_does_not_make_up_for_a_long_one():
    assert plain_columns("1,2,3\n4\n", ",", 2, [0]) is None


@given(
    interval=st.sampled_from([1e-3, 4e-3, 0.1, 1 / 3000, 125e-6]),
    start=st.sampled_from([0.0, 1073.7, 1.7e9]),
    late=st.sampled_from([0.0, 1e-6, 3e-5]),
    place=st.sampled_from([0.0, -0.2, 1073.7, -2147.6, 5e4]),
)
def test_ticks_and_counts_are_rounded_and_wrapped_one_by_one(interval, start, late, place):
    times = [start + row * interval + late * (row == 450) for row in range(600)]
    positions = [place + row * 7e-4 for row in range(600)]
    blocks = Blocks(1e-6, Notes())
    found = [
        block for at in (0, 300) for block in blocks.of(times[at : at + 300], [positions[at : at + 300]])
    ]
    assert [tick for block in found for tick in block.ticks] == [
        floor((time - start) * 1e6 + 0.5) & MASK for time in times
    ]
    assert [count for block in found for count in block.counts] == [round(x * 1e6) & MASK for x in positions]
