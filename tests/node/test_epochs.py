"""Every order of counting, saving, sending, confirming, new models, full flash and power cuts."""

import errno

from hypothesis import example, given, settings, strategies as st

from axislife_node.storage.kept import BUDGET
from axislife_node.storage.store import Store
from tests.node.plants import AXIS, HEAVIER, model
from tests.node.rig import SPEED_UM_S, Books, PowerCut, Rig

MODELS = [model(AXIS), model(HEAVIER)]


class Flash:
    """Whole files in memory, as the store's renaming gives them. `fault` strikes the next write."""

    def __init__(self):
        self.files = {}
        self.writes = 0
        self.full = False
        self.fault = None

    def read(self, name):
        return self.files.get(name)

    def remove(self, name):
        self.files.pop(name, None)

    def write(self, name, body):
        fault, self.fault = self.fault, None
        if self.full:
            raise OSError(errno.ENOSPC, "full")
        if fault != "cut before":
            self.files[name] = body
            self.writes += 1
        if fault:
            raise OSError(errno.EIO, "after writing") if fault == "error after" else PowerCut()


def booked_in_the_end(flash, books):
    flash.full, flash.fault, books.answers = False, None, True
    rig = Rig(flash, MODELS[0], books).online().run(20)
    assert not rig.channel.epochs.closed
    return books.travel_um()


EVENTS = st.sampled_from(
    [
        *("move", "move", "move long", "rest", "link", "link", "gateway", "answers", "model 0", "model 1"),
        *("save", "cut", "cut", "cut before", "cut after", "error after", "full", "resend", "old acks"),
    ]
)


@settings(max_examples=250)
@given(st.lists(EVENTS, min_size=8, max_size=30))
@example(["move", "save", "full", "link", "move", "cut", "link", "move", "move"])
@example(["move", "save", "full", "move", "link", "model 1", "rest", "full", "cut", "move", "link", "move"])
@example(["move", "save", "cut after", "link", "move", "move", "link", "move"])
def test_nothing_is_counted_twice_and_nothing_saved_or_reported_is_lost(events):
    flash, books = Flash(), Books()
    rig = Rig(flash, MODELS[0], books)
    moved = safe = 0  # in earlier boots: all travel, and the travel that must not be lost
    saved = 0
    for event in events:
        try:
            if event in ("move", "rest"):
                rig.run(6, event == "move", 500)
            elif event == "move long":
                rig.run(300, True, 5000)
            elif event == "link":
                rig.link.connected = not rig.link.connected
            elif event == "gateway":
                rig.link.gateway = None if rig.link.gateway else books
            elif event == "answers":
                books.answers = not books.answers
            elif event.startswith("model"):
                rig.link.deliver("model", MODELS[int(event[-1])])
            elif event == "resend":
                rig.link.deliver("ack", {"v": 1, "resend": True})
            elif event == "old acks":
                for report in books.epochs.values():
                    if report["closed"]:
                        rig.link.deliver("ack", {"v": 1, "epoch": report["epoch"], "seq": report["seq"]})
            elif event == "save":
                saved = rig.slide.travel_um if rig.node.save() else saved
            elif event == "full":
                flash.full = not flash.full
            elif event == "cut":
                raise PowerCut
            else:
                flash.fault = event
        except PowerCut:
            moved, safe, saved = moved + rig.slide.travel_um, safe + saved, 0
            rig = Rig(flash, MODELS[0], books)
    assert safe + saved <= booked_in_the_end(flash, books) <= moved + rig.slide.travel_um


def test_an_unsent_epoch_is_resumed_and_a_sent_one_is_closed_as_saved():
    flash, books = Flash(), Books()
    first = Rig(flash, MODELS[0]).run(10, True)
    first.node.save()
    second = Rig(flash, MODELS[0], books).online().run(10, True)
    assert {report["epoch"] for report in second.link.reports} == {first.channel.epochs.open.id}
    second.node.save()
    saved_seq = second.channel.epochs.open.seq
    second.run(10, True)

    closed, opened = Rig(flash, MODELS[0], books).online().run(3).link.reports
    assert (closed["closed"], closed["seq"], closed["totals"]["travel_um"]) == (
        True,
        saved_seq,
        20 * SPEED_UM_S,
    )
    assert (opened["closed"], opened["start_um"], opened["node"]) == (False, 20 * SPEED_UM_S, closed["node"])
    assert books.travel_um() > 25 * SPEED_UM_S


def test_flash_stays_bounded_with_the_broker_up_and_the_gateway_down():
    flash = Flash()
    for _ in range(40):
        rig = Rig(flash, MODELS[0]).online().run(5, True)
        rig.node.save()
    assert len(rig.channel.epochs.closed) == 1
    assert sum(map(len, flash.files.values())) < 2000
    assert booked_in_the_end(flash, Books()) == 40 * 5 * SPEED_UM_S


def test_a_node_that_keeps_resetting_writes_nothing():
    flash = Flash()
    Rig(flash, MODELS[0], Books()).online().run(5, True).node.save()
    Rig(flash, MODELS[0], Books()).online().run(5)
    writes = flash.writes
    for _ in range(10):
        Rig(flash, MODELS[0], Books()).online().run(5)
    assert flash.writes == writes


def test_a_restored_gateway_gets_the_newest_epochs_again_and_at_most_once_a_minute(tmp_path):
    store = Store(str(tmp_path))
    for _ in range(25):
        Rig(store, MODELS[0], Books()).online().run(4, True).node.save()
    rig = Rig(store, MODELS[0], Books()).online().run(4)
    rig.link.gateway = restored = Books()
    for _ in range(3):
        rig.link.deliver("ack", {"v": 1, "resend": True})
        rig.run(10)
    starts = [report["start_um"] // (4 * SPEED_UM_S) for report in rig.link.reports[1:] if report["closed"]]
    assert len(starts) >= 10
    assert starts == list(range(25 - len(starts), 25))
    assert restored.travel_um() == len(starts) * 4 * SPEED_UM_S
    assert len(store.read("x.kept")) <= BUDGET


def test_a_full_flash_stops_neither_counting_nor_reporting_and_is_told():
    flash, books = Flash(), Books()
    flash.full = True
    rig = Rig(flash, MODELS[0], books).online().run(20, True).run(20)
    assert books.travel_um() == 20 * SPEED_UM_S
    assert "cannot be saved" in rig.link.health[-1]["problems"][0]
    assert rig.node.status == "fault"

    flash.full = False
    rig.run(120)
    assert rig.link.health[-1]["problems"] == []
    assert booked_in_the_end(flash, Books()) == 20 * SPEED_UM_S


def test_only_the_right_ack_confirms():
    flash = Flash()
    Rig(flash, MODELS[0]).online().run(5, True).node.save()
    rig = Rig(flash, MODELS[0]).online().run(1)
    right = {"v": 1, "epoch": rig.link.reports[0]["epoch"], "seq": rig.link.reports[0]["seq"]}
    for wrong in ({"v": 2}, {"epoch": "0" * 16}, {"epoch": []}, {"seq": 0}, {"seq": "9"}, {"seq": None}):
        rig.link.deliver("ack", right | wrong)
    for junk in (b"", b"\xff\xfe", b"[]", b"null", b"{", b"[" * 100000):
        rig.link.deliver("ack", junk)
    rig.run(700, step_ms=2000)
    assert all(report["closed"] for report in rig.link.reports)
    assert "confirms" in rig.link.health[-1]["problems"][0]

    rig.link.deliver("ack", right | {"later": "field"})
    rig.run(2)
    assert not rig.link.reports[-1]["closed"]
    assert rig.link.health[-1]["problems"] == []
