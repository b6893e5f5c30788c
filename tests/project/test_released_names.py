"""Each name that a package's `__all__` has released is still there, and takes the arguments that it took."""

import inspect
import json
import pkgutil
from pathlib import Path

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text())


def test_released_names_keep_their_arguments_and_gain_only_optional_ones():
    for name, arguments in RELEASED.items():
        found = pkgutil.resolve_name(name)
        if arguments:
            now = list(inspect.signature(found).parameters.values())
            assert [each.name for each in now if each.name in arguments] == arguments, name
            added = [each for each in now if each.name not in arguments]
            assert all(each.default is not each.empty for each in added), name
            by_place = [each.name for each in now if each.kind == each.POSITIONAL_OR_KEYWORD]
            old = [each for each in by_place if each in arguments]
            assert by_place[: len(old)] == old, name
