"""The order in which a board's collector finds the firmware's globals and literals."""

import types

from axislife_node.collector import marking_order


def test_a_crowded_module_waits_until_all_in_it_has_been_found_a_few_at_a_time():
    crowded, small = types.ModuleType("crowded"), types.ModuleType("small")
    objects = [object() for _ in range(200)]
    vars(crowded).update({f"_{k}": value for k, value in enumerate(objects[:100])}, literals=objects[100:])
    waiting, found = [marking_order([small, crowded])], []
    while waiting:  # as MicroPython does it
        assert len(waiting) <= 20
        found.append(waiting.pop())
        if isinstance(found[-1], list | tuple):
            waiting += found[-1]
    assert found[-1] is crowded and small not in found
    assert all(value in found for value in objects)
