"""`status`, `service` and `alerts` as a user runs them, with and without a real gateway."""

import json
import re
import time

import pytest
from pytest import approx

from axislife.cli import main
from axislife.cli.cores import LEAST_SHARE
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import ROOT, axislife, wait_until
from tests.support.servicing import AXIS, DAY, Shop
from tests.support.webhook import webhook


@pytest.fixture
def command(capsys):
    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        out, error = capsys.readouterr()
        return error if status else json.loads(out) if "--json" in words else out

    return run


@pytest.fixture
def due(tmp_path):
    """The plant file of an axis that has just run 90 km in four days."""
    shop = Shop(tmp_path, start=time.time() - 4 * DAY - 5)
    for _ in range(2):
        shop.run(2 * DAY, 45_000)
    return shop.path


def test_service_clears_its_alert_with_the_gateway_stopped(command, due):
    assert "WARNING lubrication: 90%" in command("status", due)
    assert "x: WARNING lubrication [acknowledged]" in command("alerts", due, "acknowledge")
    assert "Recorded entry 1" in command("service", due, "x", "lubricated", "--note", "[bold]<b>=1+1")
    assert command("status", due, "--json")["axes"][0]["alerts"] == []
    assert command("alerts", due) == "No alerts.\n"
    assert "[bold]<b>=1+1" in command("service", due, "x", "list")
    command("service", due, "x", "undo", 1)
    assert command("alerts", due, "snooze", "--for", "8 h", "--json")["alerts"][0]["snoozed_until"]
    assert "snoozed" in command("alerts", due, "log")
    command("service", due, "x", "lubricated", "--at", "2 days ago")
    assert command("status", due, "--json")["axes"][0]["lubrication"]["used"] == approx(0.45, abs=0.001)


def test_service_and_a_pump_clear_the_alert_of_a_running_gateway(command, due, tmp_path):
    with webhook() as hook, mosquitto(tmp_path) as port, Client(port) as client:
        write_plant(tmp_path, f'{AXIS}[alerts]\nnotify = ["{hook.url}"]', port)

        def told(count, alerts):
            states = client.messages("axislife/v1/x/state")
            return len(hook.messages) == count and states and len(states[-1]["alerts"]) == alerts

        with gateway(due):
            client.subscribe("axislife/v1/x/state")
            wait_until(lambda: told(1, 1), "the alert")
            command("service", due, "x", "lubricated")
            wait_until(lambda: told(2, 0), "its clearing")
            command("service", due, "x", "undo", 1)
            wait_until(lambda: told(3, 1), "its return")
            for message in (b"{", {"v": 1, "id": 7}, {"v": 1, "id": 7}):
                client.publish("axislife/v1/x/service", message, retain=True, qos=1)
            wait_until(lambda: told(4, 0), "the pump's cycle")
        with gateway(due):
            client.publish("axislife/v1/x/service", {"v": 1, "id": 8}, qos=1)
            wait_until(
                lambda: command("service", due, "x", "list", "--json")["service"][0]["key"] == "8", "id 8"
            )
        with Client(port) as late:
            late.subscribe("axislife/v1/x/state")
            assert wait_until(lambda: late.messages("axislife/v1/x/state"), "the retained state")[0]["v"] == 1
    assert [entry["key"] for entry in command("service", due, "x", "list", "--json")["service"]] == [
        "8",
        "7",
        None,
    ]
    assert [message["type"] for message in hook.messages] == ["warning", "success"] * 2


def test_status_after_a_node_has_run_a_recording_matches_replay(command, tmp_path):
    trace = ROOT / "examples/table.csv"
    with mosquitto(tmp_path) as port:
        plant = write_plant(tmp_path, (ROOT / "examples/table.toml").read_text(), port)
        with gateway(plant):
            node = axislife("node", "run", plant, "--state", tmp_path / "node", "--trace", trace, "--fast")
            assert node.returncode == 0, node.stderr
    (status,), (replay,) = (
        command("status", plant, "--json")["axes"],
        command("replay", plant, trace, "--json")["axes"],
    )
    for booked, replayed in zip(status["parts"], replay["parts"], strict=True):
        for key in ("life_used", "life_km", "remaining_km", "static_safety"):
            assert booked[key] == approx(replayed[key], rel=0.001)
        assert booked["remaining_h"] is None


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["x", "lubricated", "--at", "2999-01-01"], "in the future"),
        (["x", "lubricated", "--at", "1/2/2025"], "cannot read the time"),
        (["x", "replaced", "--part", "A9"], 'no part "A9"'),
        (["y", "replaced"], 'no axis "y"'),
        (["x", "undo"], "entry's number"),
    ],
)
def test_bad_service_is_refused(command, due, words, problem):
    assert problem in command("service", due, *words, status=2)
    assert command("service", due, "x", "list") == "No service is recorded for x.\n"


def test_status_of_a_large_new_plant_is_a_line_an_axis_and_begins_no_ledger(command, tmp_path):
    plant = write_plant(tmp_path, AXIS + "".join(f'[axis.a{n}]\nlike = "x"\n' for n in range(20)))
    assert command("status", plant).count(" never ") == 21
    assert "never reported" in command("status", plant, "--axis", "a7")
    assert not (tmp_path / "data").exists()


def test_a_plant_shared_out_among_the_cores_keeps_its_order_and_its_faults(due):
    names = [f"a{n}" for n in range(2 * LEAST_SHARE)]
    copies = "".join(f'[axis.{name}]\nlike = "x"\ndrag = "{n} N"\n' for n, name in enumerate(names))
    due.write_text(copies + due.read_text())
    axes = json.loads(axislife("status", due, "--json", check=True).stdout)["axes"]
    assert [axis["axis"] for axis in axes] == [*names, "x"]
    assert axes[-1]["travel_km"] == approx(90)
    assert not any("left the plant file" in warning for warning in axes[0]["warnings"])

    due.write_text(due.read_text() + '[axis.z]\nlike = "x"\ndrag = 5\n')
    refused = axislife("status", due, "--json")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "axis.z.drag: 5 has no unit" in refused.stderr


def used(command, plant):
    return {
        part["part"]: part["life_used"] for part in command("status", plant, "--json")["axes"][0]["parts"]
    }


def test_several_parts_are_replaced_together_or_not_at_all(command, due):
    before = used(command, due)
    assert 'no part "C9"' in command(
        "service", due, "x", "replaced", "--part", "B1", "--part", "C9", status=2
    )
    assert used(command, due) == before
    assert "undo 1 2" in command(
        "service", due, "x", "replaced", "--part", "B1", "--part", "b2", "--part", "B1"
    )
    assert used(command, due) == before | {"B1": 0, "B2": 0}
    command("service", due, "x", "undo", 1, 2)
    assert used(command, due) == before


def test_a_replacement_of_the_whole_axis_lists_what_it_reset(command, due):
    said = command("service", due, "x", "replaced")
    assert re.findall(r"(\w+) is reset to new", said) == ["A1", "A2", "B1", "B2", "screw"]
    assert said.endswith(f"To take it back: axislife service {due} x undo 1\n")


def test_a_failure_fits_a_new_part_and_an_inspection_changes_no_figure(command, due):
    before = used(command, due)
    command("service", due, "x", "inspected", "--note", "smooth")
    assert used(command, due) == before and "WARNING lubrication: 90%" in command("status", due)
    (entry,) = command("service", due, "x", "failed", "--part", "A1", "--json")["service"]
    assert (entry["action"], entry["old_parts"][0]["life_used"]) == ("failed", approx(90 / 50_000))
    assert used(command, due) == before | {"A1": 0}
    assert "A1 failed at 0.180 % of rated life" in command("service", due, "x", "list")


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("k{}" + ".a" * 400 + " = 1\n", "limit of 16 parts"),
        ("k{}" + ".a" * 15 + " = 1\n", "limit of 600,000 tables"),
    ],
    ids=["long keys", "many keys"],
)
def test_five_megabytes_of_dotted_keys_are_refused_before_they_are_parsed(command, tmp_path, line, problem):
    path = tmp_path / "plant.toml"
    path.write_text("".join(line.format(number) for number in range(5_000_000 // len(line))))
    assert problem in command("status", path, status=2)


def test_dots_in_text_and_comments_are_no_keys(command, tmp_path):
    dots = ".a" * 30
    plant = write_plant(tmp_path, f"# k{dots} = 1\n" + AXIS.replace("Press 7", f"k{dots}"))
    assert command("status", plant, "--json")["axes"][0]["machine"] == f"k{dots}"


def test_a_shutdown_is_announced_for_every_axis_at_once(command, due):
    due.write_text(due.read_text() + '[axis.y]\nlike = "x"\n')
    assert (
        command("alerts", due, "snooze", "--kind", "standstill", "--for", "3 week").count("snoozed until")
        == 2
    )
    assert all(axis["shutdown_until"] for axis in command("status", due, "--json")["axes"])
