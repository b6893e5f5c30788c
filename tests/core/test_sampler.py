from axislife_core.motion.meter import Meter
from axislife_node.sensors.sampler import Sampler
from tests.core.rig import model, path


def test_a_full_ring_drops_samples_and_no_travel():
    axis, now, places = model(), [0], path(-100)
    sampler = Sampler(lambda: places[now[0]], (), lambda: 1000 * now[0], 64)
    meter = Meter(axis, axis.new_totals())
    for ms in range(len(places)):
        now[0] = ms
        sampler.sample()
        if ms % 10 == 0 and not 300 < ms < 500:
            sampler.drain(meter)
    assert sampler.pending() == sampler.drain(meter) > 0
    meter.flush()
    assert (sampler.dropped, meter.totals.travel_um) == (200 - 63, 100000)
