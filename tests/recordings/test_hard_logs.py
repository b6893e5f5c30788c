"""The shared hard recordings, and other logs with the same faults in their layout and their columns."""

import datetime
import json

import openpyxl
import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.recordings import overlaps, stream
from tests.recordings.faults import logged, text
from tests.recordings.reading import AXIS, read
from tests.support.machine import shared

ROWS = logged(0.01)[:170]
CLEAN = text(ROWS)
COUNTS = [(time, round(1000 * position)) for time, position in ROWS]
WITH_FORCE = AXIS + 'forces = [{ input = "press", direction = [0, 0, -1] }]\ninputs.press = { scale = "1 N" }'


def test_every_shared_case_gives_what_it_wants(capsys):
    cases = shared("hard-recordings/cases.json")
    for case in json.loads(cases.read_text()):
        files = (str(cases.with_name(case[key])) for key in ("plant", "file"))
        status, want = main(["replay", *files, *case["flags"], "--json"]), case["want"]
        out, err = capsys.readouterr()
        result = {"warnings": [err.replace(case["file"], "")]} if status else json.loads(out)["axes"][0]
        if "message" in want:
            assert want["message"] in " ".join(result["warnings"]), case
            continue
        assert not status, err
        [screw] = [part for part in result["parts"] if part["part"] == "screw"]
        if "travel_mm" in want:
            assert result["travel_km"] * 1e6 == pytest.approx(want["travel_mm"], rel=0.01), case
            assert result["strokes"] == want["strokes"], case
        if "screw_life_km" in want:
            assert screw["life_km"] == pytest.approx(want["screw_life_km"], rel=0.2), case
        assert screw["peak_load_N"] < want.get("screw_peak_N_under", 1e9), case


def blocks(title):
    return "".join(title.format(at) + text(ROWS[at : at + 50]) for at in range(0, len(ROWS), 50))


NUMBERED = {"position": "2", "unit": "mm", "rate": 100}
LAYOUTS = {
    "0x": (text(COUNTS, "Time (s),Position (um)", "{:.2f},0x{:X}"), {}),
    "16#": (text(COUNTS, "Time (s);Position (um)", "{:.2f};16#{:08x}"), {}),
    "bare hexadecimal": (text(COUNTS, "Time (s),Position (um)", "{:.2f},{:08X}"), {}),
    "hexadecimal with h": (text(COUNTS, "Time (s),Position (um)", "{:.2f},{:X}h"), {}),
    "the workpiece's quality": (
        text(
            [(*row, "Bad" if row[0] > 1 else "Good") for row in ROWS],
            "Time (s),X (mm),Part quality",
            "{},{},{}",
        ),
        {},
    ),
    "a column named count": (
        text(COUNTS, "ms,count", "{:.2f},{}"),
        {"position": "count", "unit": "um", "rate": 100},
    ),
    "count beside time": (
        text(COUNTS, "time,count", "{:.2f},{}"),
        {"position": "count", "unit": "um", "time_unit": "s"},
    ),
    "count alone": (text(COUNTS, "Count", "{1}"), {"position": "count", "unit": "um", "rate": 100}),
    "wide block titles": (blocks("Block,{0},of,4,saved,12\n"), {}),
    "block titles at a rate": (blocks("Run 7 of the rig\nRows:,50\nFrom:,{0}\n"), {"rate": 100}),
    "block titles with spaces": (
        blocks("Block {0} of 4 saved\n").replace(",", " ").replace(" (", "("),
        {"rate": 100},
    ),
    "a named matrix": ("data = [\n" + text(ROWS, "", "  {:.2f} {:.3f};") + "];\n", NUMBERED),
    "a matrix with commas": ("[" + text(ROWS, "", "{:.2f}, {:.3f};")[:-2] + "]\n", NUMBERED),
    "a matrix with tabs": ("[" + text(ROWS, "", "{:.2f}\t{:.3f};")[:-2] + "];\n", NUMBERED),
    "NumPy's print": ("[" + text(ROWS, "", " [{:6.2f} {:8.3f}]")[1:-1] + "]\n", NUMBERED),
    "Python's lists": (text(ROWS, "", "[{:.2f}, {:.3f}],"), NUMBERED),
    "a title with a unit": ("Stroke [mm]\n\n" + CLEAN, {}),
    "a title with a unit and semicolons": ("Weg in mm\n" + CLEAN.replace(",", ";").replace(".", ","), {}),
    "names in each row": (
        text(ROWS, "Sample period is 10 ms", "enable 1 x.pos-fb {1:+.3f} spindle 0.0"),
        {"position": "x.pos-fb", "unit": "mm"},
    ),
    "name=value": (text(ROWS, "", "t={:.2f}, pos={:.3f}, load=3"), {"unit": "mm", "time_unit": "s"}),
    "the name first": (
        text(ROWS, "", "M1.RBV 2025-03-04 10:00:{0:06.3f} {1}\nM1.VAL 2025-03-04 10:00:{0:06.3f} 7"),
        {"position": "M1.RBV", "unit": "mm"},
    ),
    "a unit column": (text(ROWS, "Time (s),Position,Unit", "{:.2f},{:.3f},mm"), {}),
    "one of two axes": (
        text(ROWS, "Time (s),Axis,Position (mm)", "{0:.2f},2,7\n{0:.2f},1.0,{1}"),
        {"where": ("axis=1",)},
    ),
    "one of two machines' tags": (
        text(ROWS, "Time (s),Machine,Tag,Value", "{0:.2f},A,X,7\n{0:.2f},B,X,{1}\n{0:.2f},B,Y,3"),
        {"where": ("Machine=B",), "position": "X", "unit": "mm"},
    ),
    "a part's number that counts up": (
        text([(*row, n // 40) for n, row in enumerate(ROWS)], "Time (s),X (mm),Part ID", "{:.2f},{},{}"),
        {},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_clean_result(tmp_path, name):
    content, flags = LAYOUTS[name]
    assert read(tmp_path, content, **flags) == read(tmp_path, CLEAN)


def halves(header, first, second, between=""):
    return text(ROWS[:90], header, first) + text(ROWS[90:], between, second)


REFUSED = {
    "a unit column": (halves("Time (s),X,Unit", "{},{},mm", "{},{},inch"), ["line 92", "unit"]),
    "an untitled unit column": (halves("Time (s),X,", "{},{},mm", "{},{},um"), ["line 92", "unit"]),
    "G20": (halves("Time (s),X (mm),Mode", "{},{},G21", "{},{},G20"), ["line 92", "unit"]),
    "a units row": (halves("t,X\ns,mm", "{},{}", "{},{}", "t,X\ns,in"), ["line 94", "unit", "mm to in"]),
    "a units row alone": (halves("t,X\n[s],[mm]", "{},{}", "{},{}", "[s],[um]"), ["line 93", "mm to um"]),
    "the time's title": (
        halves("t (s),X (mm)", "{},{}", "{},{}", "t (ms),X (mm)"),
        ["line 92", "unit", "s to ms"],
    ),
    "a comment": (halves("t (s),X (mm)", "{},{}", "{},{}", "# Units: inch"), ["line 92", "unit"]),
    "axes one after the other": (
        halves("t (s),Axis,X (mm)", "{},X1,{}", "{},X2,{}"),
        ['"Axis"', '--where "Axis=X1"'],
    ),
    "machines by turns": (
        text(ROWS, "t (s),Station,X (mm),F", "{0},7,{1},0\n{0},9,400,0"),
        ['"Station"', "--where"],
    ),
    "a tag of two machines": (
        text(ROWS, "t (s),Machine,Tag,Value (mm)", "{0},A,X,{1}\n{0},B,X,9"),
        ['"Machine"', "--where"],
    ),
    "only a clock is numbers": (text(ROWS, "Time (s),Position", "{},x{}"), ["--position"]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_would_be_misread_is_refused(tmp_path, name):
    content, causes = REFUSED[name]
    with pytest.raises(UserError) as error:
        read(tmp_path, content)
    assert all(cause in str(error.value) for cause in causes), error.value


def test_a_condition_that_no_row_meets_is_named(tmp_path):
    with pytest.raises(UserError, match='no row with "Axis=3"'):
        read(tmp_path, LAYOUTS["one of two axes"][0], where=("Axis=3",))


@pytest.mark.parametrize(
    ("title", "good", "bad"),
    [
        ("Status", "Good", "Bad_CommunicationError"),
        ("Quality", "192", "24"),
        ("StatusCode", "0", "0x80050000"),
        ("Status", "0", "2147483648"),
        ("Valid", "TRUE", "FALSE"),
        ("X valid", "1", "0"),
        ("Quality", "0", "3"),
        ("Status", "1", "0"),
        ("Quality", "192.0", "24.0"),
        ("Status", "Run", "Timeout"),
        ("Error", "0", "1"),
        ("OK", "true", "false"),
        ("Quality", "Good", "Uncertain"),
        ("", "GOOD", "BAD"),
    ],
)
@pytest.mark.parametrize("form", ["{},{},{}", "{},X,{},{}"], ids=["table", "long"])
def test_rows_that_are_marked_bad_are_no_motion(tmp_path, title, good, bad, form):
    rows = [(time, 0, bad) if n % 9 == 5 else (time, 50 + x, good) for n, (time, x) in enumerate(ROWS)]
    header = ("Time (s),Tag,Value (mm)," if "X" in form else "Time (s),X (mm),") + title
    found = read(tmp_path, text(rows, header, form), position="X")
    assert found[:2] == read(tmp_path, text([row for row in rows if row[2] == good]))[:2]
    assert "19 row(s) give bad quality" in found.warnings[0]


@pytest.mark.parametrize(("idle", "moving"), [("0", "1"), ("Idle", "Run")])
def test_a_status_that_means_idle_at_home_marks_nothing(tmp_path, idle, moving):
    rows = [(time, x, moving if x else idle) for time, x in ROWS]
    assert read(tmp_path, text(rows, "Time (s),X (mm),Status", "{},{},{}")) == read(tmp_path, CLEAN)


def test_each_signal_has_its_own_quality_and_a_state_is_none(tmp_path):
    header = "Time (s),X (mm),X quality,press,press quality,State"
    rows = [
        (*row, *((0, "Bad") if n % 2 else (5, "Good")), "Run" if row[1] else "Idle")
        for n, row in enumerate(ROWS)
    ]
    found = read(tmp_path, text(rows, header, "{},{},Good,{},{},{}"), WITH_FORCE)
    assert found.microns == read(tmp_path, CLEAN).microns
    assert set(found.levels) == {(5.0,)}


@pytest.mark.parametrize(
    ("cells", "levels", "cause"),
    [
        ([3, 65533, 65000, 4], [3, -3, -536, 4], "unsigned"),
        ([3, 4294967290, 4, 4], [3, -6, 4, 4], "unsigned"),
        ([3, 32767, 32767, 4], [3, 3, 3, 4], "marker"),
        ([3, -9999, 5, 4], [3, 3, 5, 4], "marker"),
        ([9000, 9999, 40000, 65000], [9000, 9999, 40000, 65000], None),
    ],
)
def test_an_inputs_impossible_values_are_blamed_on_it(tmp_path, cells, levels, cause):
    found = read(tmp_path, text(enumerate(cells), "t (s),X (mm),press", "{0},{0},{1}"), WITH_FORCE)
    assert [level for (level,) in found.levels] == levels
    assert [cause in said and '"press"' in said for said in found.warnings] == [True] * bool(cause)


@pytest.mark.parametrize("title", ["X dia (mm)", "Durchmesser [mm]", "X Ø (mm)", "XDiameter_mm"])
def test_a_diameter_is_halved_unless_the_unit_says_otherwise(tmp_path, title):
    doubled = text([(time, 2 * x) for time, x in ROWS], f"Time (s),{title}")
    found = read(tmp_path, doubled)
    assert found.microns == read(tmp_path, CLEAN).microns and "diameter" in found.warnings[0]
    assert max(read(tmp_path, doubled, unit="1mm").microns) == 300_000


def test_a_title_row_about_diameter_mode_is_passed_on(tmp_path):
    assert "diameter" in read(tmp_path, "# Lathe, diameter mode\n" + CLEAN).warnings[0]
    assert not read(tmp_path, "# Specimen diameter: 10 mm\n" + CLEAN).warnings


@pytest.mark.parametrize("form", ["{:.2f},{}", "2025-03-04 10:00:{:05.2f},{}"], ids=["seconds", "dates"])
@pytest.mark.parametrize(("end", "again"), [(100, 40), (100, 98), (170, 5), (28, 3), (60, 59)])
def test_exports_that_overlap_count_once(tmp_path, monkeypatch, form, end, again):
    monkeypatch.setattr(stream, "CHUNK_BYTES", 700)
    monkeypatch.setattr(overlaps, "_REMEMBERED", 60)  # so that the older rows are thinned out
    header = "Time (s),X (mm)"
    joined = text(ROWS[:end], header, form) + text(ROWS[again:], header, form)
    assert read(tmp_path, joined)[:2] == read(tmp_path, CLEAN)[:2]


def test_a_second_run_or_a_clock_that_is_set_back_is_no_overlap(tmp_path):
    assert len(read(tmp_path, CLEAN + CLEAN).microns) == 2 * len(ROWS)
    set_back = [(time - 0.5 * (n >= 100), x) for n, (time, x) in enumerate(ROWS)]
    assert read(tmp_path, text(set_back))[:2] == read(tmp_path, CLEAN)[:2]


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    return (tmp_path / "log.xlsx").read_bytes()


def test_a_workbook_is_read_from_its_one_sheet_of_numbers(tmp_path):
    start = datetime.datetime(2025, 3, 4, 23, 59, 59)
    rows = [[None, start + datetime.timedelta(seconds=time), x, 'say "hi"\tnow'] for time, x in ROWS]
    log = [["Rig log"], [], [None, "Time", "Position\n(mm)", "Note"], *rows]
    assert read(tmp_path, workbook(tmp_path, Cover=[["Rig", 7]], Log=log)) == read(tmp_path, CLEAN)


def test_of_several_sheets_one_must_be_chosen_and_damage_is_named(tmp_path):
    header = ["Time (s)", "X (mm)"]
    book = workbook(tmp_path, A=[header, *ROWS[:50]], B=[header, *ROWS])
    assert read(tmp_path, book, sheet="b") == read(tmp_path, CLEAN)
    with pytest.raises(UserError, match='--sheet one of "A", "B"'):
        read(tmp_path, book)
    with pytest.raises(UserError, match="damaged spreadsheet"):
        read(tmp_path, book[:3000] + bytes(200) + book[3200:], sheet="A")
