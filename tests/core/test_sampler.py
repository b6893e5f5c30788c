"""The sampling step, its ring and the meter, with a main loop that falls behind."""

from axislife_core.motion.meter import Meter
from axislife_node.sensors.sampler import RING, Sampler
from tests.core.rig import MASK, mean_load, measured, model, near, path


class Node:
    def __init__(self, paths, **changes):
        self.ms, self.paths = 0, paths
        self.sampler = Sampler([self._reader(places) for places in paths], (), lambda: 1000 * self.ms)
        self.meters = []
        for index in range(len(paths)):
            axis = model(**changes)
            self.meters.append(Meter(axis, axis.new_totals()))
            self.sampler.connect(index, axis)

    def _reader(self, places):
        return lambda: places[min(self.ms, len(places) - 1)] - 5 & MASK

    def drain(self):
        for index, meter in enumerate(self.meters):
            self.sampler.drain(index, (), meter)

    def run(self, turns):
        """The main loop drains in the milliseconds for which `turns` is true. Returns each axis's totals."""
        for ms in range(max(map(len, self.paths)) + 2):
            self.ms = ms
            self.sampler.sample(1000 * self.ms)
            if turns(self.ms) or self.ms >= max(map(len, self.paths)):
                self.drain()
        for meter in self.meters:
            meter.flush()
        return [meter.totals for meter in self.meters]


def test_a_main_loop_that_keeps_up_gets_every_sample():
    places = path(40, -25)
    node = Node([places])
    (totals,) = node.run(lambda ms: ms % 300 == 0)
    assert node.sampler.dropped == 0
    assert totals.to_dict() == measured(places + places[-1:] * 2).totals.to_dict()


def test_no_backlog_loses_travel_or_strokes_on_any_axis():
    moves = [(20, -20) * 7, (3, -0.5, 2, -4.5) * 8]
    paths = [path(*own, pause=3) + [0] * 100 for own in moves]
    for away_ms in (500, 900, 1700, 100000):
        node = Node(paths, short_stroke=0.005)
        long, short = node.run(lambda ms, away_ms=away_ms: ms % away_ms == 0)
        assert node.sampler.dropped > 0
        assert near(long.travel_um, 280000) and near(short.travel_um, 80000), away_ms
        assert (long.strokes, long.short_strokes, short.strokes, short.short_strokes) == (14, 0, 16, 15), (
            away_ms
        )
        assert near(long.moving_ms, 14 * 150, 0.05) and long.elapsed_ms == node.ms, away_ms
        assert abs(node.meters[0].position) < 2e-6


def test_travel_without_samples_does_the_damage_of_the_rest_and_is_unresolved():
    places = path(*(20, -20) * 16, pause=20)
    (totals,) = Node([places]).run(lambda ms: not 1500 < ms < 4800)
    assert near(mean_load(totals, "screw"), mean_load(measured(places).totals, "screw"), 0.02)
    assert 0.3 < totals.unresolved_um / totals.travel_um < 0.5


def test_dither_is_no_travel_while_the_ring_is_full():
    (totals,) = Node([[ms * 7 % 5 - 2 for ms in range(6 * RING)]]).run(lambda ms: ms == 0)
    assert (totals.travel_um, totals.strokes) == (0, 0)


def test_two_motors_give_their_sum_and_their_difference():
    node = Node([path(30, -10), path(10, 10)])
    node.sampler.mix(0, 0, 1, 1)
    node.sampler.mix(1, 0, 1, -1)
    node.sampler.reverse(1, True)
    node.run(lambda ms: ms % 30 == 0)
    assert near(node.meters[0].position, 0.04) and abs(node.meters[1].position) < 2e-6
