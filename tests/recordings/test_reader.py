"""Files as people save and damage them: the clean result, a warning, or a message that names the cause."""

import gzip

import pytest
from hypothesis import given, strategies as st

from axislife.errors import UserError
from axislife.recordings import stream
from tests.recordings.reading import AXIS, read

HEADER = "Zeit (s),Länge (µm),Kraft (N)"
ROWS = [f"{n / 100:.2f},{1000 + n * n * 1.25:.2f},{n % 5}" for n in range(0, 240, 2)]


def text(rows=ROWS, header=HEADER):
    return "\n".join([header, *rows]) + "\n"


def with_row(at, row):
    return text([*ROWS[:at], row, *ROWS[at + 1 :]])


CLEAN = text()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "semicolons and decimal commas": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "quoted numbers": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "quoted decimal commas": "".join('"' + line.replace(";", '","') + '"\n' for line in GERMAN.splitlines()),
    "padded cells": CLEAN.replace(",", " , "),
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "empty cells in another column": CLEAN.replace(",0\n", ",\n"),
    "comments": CLEAN.replace("\n0.50", "\n# tool change, 2 s\n0.50"),
    "joined files": text([*ROWS[:50], HEADER, *ROWS[50:]]),
    "every row twice": text([row for row in ROWS for _ in range(2)]),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    **{
        encoding: GERMAN.encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "cp850",
            "mac_roman",
        )
    },
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_result(tmp_path, name):
    clean = read(tmp_path, CLEAN)
    assert clean.microns == [1000 + 5 * n * n for n in range(120)]
    assert clean.micros == list(range(0, 2_400_000, 20_000))
    assert read(tmp_path, SAVED[name]) == clean


@given(st.integers(16, 900), st.sampled_from(list(SAVED)))
def test_the_result_does_not_depend_on_how_the_bytes_arrive(tmp_path_factory, size, name):
    folder = tmp_path_factory.mktemp("chunks")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stream, "CHUNK_BYTES", size)
        found = read(folder, SAVED[name])
    assert found == read(folder, CLEAN)


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("1.00,,1", "have no position"),
        ("1.00,NaN,1", "have no position"),
        ("1.00,1e999,1", "have no position"),
        ("1.00,sensor lost,1", "have no position"),
        (",13500.00,1", "have no readable time"),
        ("#VALUE!,13500.00,1", "have no readable time"),
        ("77.00,13500.00,1", "are out of order"),
        ("0.00,13500.00,1", "are out of order"),
    ],
)
def test_a_bad_row_is_skipped_with_a_warning_that_names_its_line(tmp_path, row, warning):
    found = read(tmp_path, with_row(50, row))
    assert found[:2] == read(tmp_path, text(ROWS[:50] + ROWS[51:]))[:2]
    [said] = found.warnings
    assert said.startswith(f"1 row(s) {warning}") and "line 52" in said


def test_a_last_row_that_lost_digits_is_no_move(tmp_path):
    found = read(tmp_path, text(ROWS[:-1]) + "2.38,71")
    assert found.microns == read(tmp_path, CLEAN).microns[:-1]
    assert "cut off" in found.warnings[0]


def test_rows_that_share_a_stamp_are_spaced_evenly(tmp_path):
    found = read(
        tmp_path, text([f"{n // 4 * 0.08:.2f},{row.partition(',')[2]}" for n, row in enumerate(ROWS)])
    )
    assert found[:2] == read(tmp_path, CLEAN)[:2]
    assert "90 row(s) repeat a time stamp" in found.warnings[0]


def test_a_surplus_row_among_regular_ones_is_skipped(tmp_path):
    found = read(tmp_path, text([*ROWS[:50], "1.00,13700.00,1", *ROWS[50:]]))
    assert found[:2] == read(tmp_path, CLEAN)[:2]
    assert "1 row(s) repeat a time stamp among regular rows" in found.warnings[0]


def test_a_clock_that_starts_again_runs_on(tmp_path):
    found = read(
        tmp_path, text([f"{n % 40 * 0.02:.2f},{row.partition(',')[2]}" for n, row in enumerate(ROWS)])
    )
    assert found[:2] == read(tmp_path, CLEAN)[:2]
    assert "2 row(s) step back in time" in found.warnings[0]


@pytest.mark.parametrize(
    "stamps",
    [
        ("2025-12-31T23:59:59.5Z", "2026-01-01T00:00:00.5Z", "2026-01-01T00:00:01.5Z"),
        ("2025-03-30T01:59:59+01:00", "2025-03-30T03:00:00+02:00", "2025-03-30T03:00:01+02:00"),
        ("28.02.2025 23:59:59,5", "01.03.2025 00:00:00,5", "01.03.2025 00:00:01,5"),
        ("3/4/2025 11:59:59 PM", "3/5/2025 12:00:00 AM", "3/5/2025 12:00:01 AM"),
        ("4 Mar 2025 10:00:59", "4 Mar 2025 10:01:00", "4 Mar 2025 10:01:01"),
        ("23:59:59", "00:00:00", "00:00:01"),
        ("T#59s", "T#1m", "T#1m1s0ms"),
    ],
)
def test_clock_times_are_read_as_loggers_spell_them(tmp_path, stamps):
    rows = [f"{stamp};{n}" for n, stamp in enumerate(stamps)]
    assert read(tmp_path, text(rows, "Time;Position (mm)")).micros == [0, 1_000_000, 2_000_000]


@pytest.mark.parametrize(
    ("content", "flags", "causes"),
    [
        ("", {}, ["is empty"]),
        (HEADER + "\n", {}, ["no rows of numbers"]),
        (text(ROWS[:1]), {}, ["fewer than two samples"]),
        (b"PK\x03\x04" + bytes(99), {}, ["spreadsheet", "CSV"]),
        ('{"t": 1, "x": 2}\n' * 9, {}, ["JSON"]),
        (gzip.compress(CLEAN.encode())[:-30], {}, ["cut off or damaged"]),
        (text(header="Time (s),Position,Force"), {}, ['"Position" has no unit', "--unit"]),
        (text(header="Time,Position (mm),Force"), {}, ['"Time" has no unit', "--time-unit", "--rate"]),
        (text(header="Time (s),X (mm),Y (mm)"), {}, ["--position", '2  "X (mm)"', '3  "Y (mm)"']),
        (text(header="Time (s),Position (counts),F"), {}, ["in counts", "sensor.resolution"]),
        ("Position (mm)\n5\n3\n4\n2\n", {}, ["--rate"]),
        (CLEAN, {"position": "Lenge (µm)"}, ['did you mean "Länge']),
        (CLEAN, {"position": "9"}, ["no column 9"]),
        (CLEAN, {"position": "Kraft"}, ["in N, which is no length"]),
        (CLEAN, {"unit": "kg"}, ["not a length"]),
        (text(ROWS[::-1]), {}, ["runs backwards"]),
        (text([f"0,{n}" for n in range(50)], "Time (s),X (mm)"), {}, ["stands still", "--rate"]),
        (GERMAN.replace(";", ","), {}, ["commas seem to part both"]),
        (with_row(50, "1.00,13,500.00,1"), {}, ["line 52", "4 cells"]),
        (GERMAN.replace("13500,00", "13500.00"), {}, ["line 52", "decimal mark"]),
        ("t (s)\tx (mm)\n1\t1,250\n2\t1,375\n", {}, ["line 2", "two ways", "--decimal"]),
        (text([*ROWS[:50], "Zeit (s),Länge (mm),Kraft (N)", *ROWS[50:]]), {}, ["line 52", "another table"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_what_is_in_doubt_is_refused_with_its_cause(tmp_path, content, flags, causes):
    with pytest.raises(UserError) as error:
        read(tmp_path, content, **flags)
    assert all(cause in str(error.value) for cause in ["trace.csv", *causes]), error.value


def test_a_flag_that_contradicts_the_file_wins_with_a_warning(tmp_path):
    found = read(tmp_path, CLEAN, unit="mm")
    assert found.microns[0] == 1_000_000
    assert "as --unit says" in found.warnings[0]


def test_counts_take_their_size_from_the_sensor(tmp_path):
    content = "Time (s),Encoder (counts)\n0,0\n1,100\n2,300\n"
    assert read(tmp_path, content, AXIS + 'sensor = { resolution = "5 um" }').microns == [0, 100, 300]
    assert read(tmp_path, content, unit="5um").microns == [0, 500, 1500]


def test_an_item_that_first_comes_late_in_a_long_log_is_found(tmp_path):
    lines = [f"2025-03-03T10:00:00Z|item{n % 9}|{n}" for n in range(3000)]
    lines += [f"2025-03-03T10:00:0{n}Z|Zabs|{value}" for n, value in enumerate([1, 2, "UNAVAILABLE", 4])]
    found = read(tmp_path, "\n".join(lines) + "\n", position="Zabs", unit="mm")
    assert found[:2] == ([0, 1_000_000, 3_000_000], [1000, 2000, 4000])
    assert "UNAVAILABLE" in found.warnings[0]


@given(
    st.lists(st.tuples(st.integers(0, len(CLEAN)), st.text('",;\t\n #-.:e0|[(\0é', max_size=4)), max_size=6)
)
def test_any_damage_gives_a_result_or_a_message(tmp_path_factory, edits):
    content = text(ROWS[:12])
    for at, junk in edits:
        at %= len(content)
        content = content[:at] + junk + content[at + 1 :]
    try:
        found = read(tmp_path_factory.mktemp("damage"), content)
    except UserError as error:
        assert "trace.csv" in str(error)
    else:
        assert 2 <= len(found.microns) == len(found.micros)
