"""The page of `replay --report`, read in Chromium."""

import math
import re

import pytest

from axislife.cli import main
from axislife.replay.course import MOST_SLICES, Course
from axislife.replay.moves import MOST_KINDS, MoveLog
from axislife.replay.stretches import Stretch
from tests.recordings.faults import text
from tests.recordings.moves import sampled, table
from tests.recordings.reading import AXIS
from tests.recordings.test_rotary import MOTION, TABLE
from tests.support.machine import ROOT
from tests.web.browser import chromium  # noqa: F401

MARKUP = "<img src=x onload=alert(1)></title>&amp;"


@pytest.fixture
def shown(replay, tmp_path, chromium):  # noqa: F811
    """Replays with a report, and opens it."""
    page = chromium.new_page()
    page.fetched = []
    page.on("request", lambda request: page.fetched.append(request.url))

    def show(toml, trace):
        result = replay(toml, trace, "--report", tmp_path / "report.html")
        assert result == replay(toml, trace)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.close()


def rows(page, heading):
    found = page.locator("table", has=page.get_by_role("columnheader", name=heading, exact=True))
    return [row.locator("td").all_inner_texts() for row in found.locator("tbody tr").all()]


def percent(cell):
    return float(cell.removesuffix("%"))


def test_it_ranks_moves_by_their_share_of_the_damage(shown):
    # With no drag, a move's damage to the screw is (m·a)³ × the length of one ramp, v²/2a. So it goes
    # with (a·v)²: 16 for the one hard move against 1 for each of the seven gentle ones.
    gentle = [(0.3, 0.5, 2.0), (0.0, 0.5, 2.0)] * 3 + [(0.3, 0.5, 2.0)]
    page = shown(AXIS, table(sampled([*gentle, (0.0, 0.5, 8.0)])))
    moves = rows(page, "Move")
    assert [row[:2] for row in moves] == [
        ["300 mm backward", "1"],
        ["300 mm forward", "4"],
        ["300 mm backward", "3"],
    ]
    column = (
        page.locator("table", has_text="Top speed").locator("th").all_inner_texts().index("Damage to screw")
    )
    assert [percent(row[column]) for row in moves] == pytest.approx([1600 / 23, 400 / 23, 300 / 23], abs=2)
    assert sum(percent(row[-1]) for row in rows(page, "Phase")) == pytest.approx(100, abs=2)


def test_a_rotary_axis_is_given_in_degrees_and_turns(shown):
    page = shown(TABLE, text([(time, 360 * turns % 360) for time, turns in MOTION], "Time (s),Angle (deg)"))
    moves = {row[0]: row[1:3] for row in rows(page, "Top speed, rpm")}
    assert moves == {"144° forward": ["3", "30.0"], "612° backward": ["1", "54.0"]}
    assert rows(page, "Life, turns")[0][0] == "ring"
    assert not re.search(r"\bkm\b|\bmm\b|m/s", page.inner_text("body"))


def test_a_null_life_and_a_huge_one_are_put_in_words(shown):
    nut = AXIS.replace('{ C = "10 kN", C0 = "25 kN", lead = "10 mm" }', '{ model = "DCM32" }')
    page = shown(nut.replace("80 kg", "1 kg"), table(sampled([(0.1, 0.05, 0.5)])))
    said = page.inner_text("body")
    assert "screw: the maker gives no life" in said and "fatigue does not limit" in said
    assert [row[-1] for row in rows(page, "Hours left")] == ["over 50 years"] * 4 + ["-"]
    assert any("pV" in row[0] for row in rows(page, "Limit"))
    assert not re.search(r"\de\+\d", said)


def test_it_gives_the_mass_that_the_torque_shows(shown):
    def torque(sample):
        force = 120 * sample.acceleration + 30 * ((sample.speed > 0) - (sample.speed < 0))
        return round(force * 0.010 / math.tau, 4)

    motor = 'motor = { input = "drive", efficiency = 1 }\ninputs.drive = { scale = "1 Nm" }'
    page = shown(AXIS + motor, table(sampled([(0.3, 0.5, 2.0), (0.0, 0.25, 1.0)] * 2), drive=torque))
    mass = dict(rows(page, "Measured"))["Moving mass"]
    assert float(mass.split()[0]) == pytest.approx(120, rel=0.03)


def test_it_draws_the_motion_and_every_load_and_fetches_nothing(shown):
    page = shown((ROOT / "examples/table.toml").read_text(), ROOT / "examples/table.csv")
    titles = page.locator("figcaption b").all_inner_texts()
    assert titles == [
        "Position",
        "Speed",
        "Damage to screw so far",
        "A1",
        "A2",
        "B1",
        "B2",
        "screw",
        "bearing",
    ]
    for shape in page.locator("polygon").all():
        box = shape.evaluate("shape => { const box = shape.getBBox(); return [box.width, box.height] }")
        assert box[0] > 95 and 20 < box[1] <= 103
    assert page.fetched == [page.url]


def test_users_text_stays_text(shown):
    trace = table(sampled([(0.1, 0.3, 2.0)])).replace("Position", f"Position {MARKUP}") + f"9,{MARKUP}\n"
    page = shown(AXIS + f'machine = "{MARKUP}"', trace)
    assert page.locator("img").count() == 0
    for said in (page.title(), *(page.locator(it).first.inner_text() for it in ("h1", ".note", ".warning"))):
        assert MARKUP in said


def test_an_axis_that_stands_still_gets_a_page_that_says_so(shown):
    assert "does not move" in shown(AXIS, table(sampled([]))).locator(".warning").inner_text()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("trace.csv", "would write over"), ("absent/report.html", "no folder"), (".", "is a folder")],
)
def test_a_slip_in_the_reports_name_costs_nothing(tmp_path, capsys, name, cause):
    trace = tmp_path / "trace.csv"
    trace.write_text(content := table(sampled([])))
    assert (
        main(["replay", str(ROOT / "examples/table.toml"), str(trace), "--report", str(tmp_path / name)]) == 2
    )
    assert cause in capsys.readouterr().err
    assert trace.read_text() == content


def test_a_long_recording_takes_bounded_room_and_keeps_its_peak_and_its_damage():
    course, log = Course(), MoveLog(0.001)
    for n in range(3000):
        load = 9000.0 if n == 1234 else 10.0
        stretch = Stretch(
            7.0 * n, 0.5, 0.0, (-1) ** n * 1e-5 * 1.004**n, 0.0, [10.0], [load], [round(load**3)]
        )
        course.add(stretch)
        log.add(stretch)
    log.finish()
    total = 9000**3 + 2999 * 1000
    assert len(course.slices) <= MOST_SLICES and len(log.kinds) == MOST_KINDS
    assert max(piece.highs[2] for piece in course.slices.values()) == 9000
    assert sum(piece.damage[0] for piece in course.slices.values()) == pytest.approx(total, rel=1e-9)
    assert sum(kind.damage[0] for kind in [*log.kinds, log.others]) == total
    assert max(log.kinds, key=lambda kind: kind.damage).first == 7 * 1234


def test_a_glitch_does_not_split_a_move_and_settling_does_not_join_two():
    log, start = MoveLog(0.001), 0.0
    for seconds, mm in [(1, 20), (0.01, -0.4), (1, 20.4), (0.2, 0.001), (1, 10), (0.01, -0.4), (1, -30)]:
        log.add(Stretch(start, seconds, 0.0, mm / 1000, 0.0, [1.0], [1.0], [1]))
        start += seconds
    log.finish()
    assert [kind.direction * kind.travel * 1000 for kind in log.kinds] == pytest.approx([40.801, 10, -30.4])
