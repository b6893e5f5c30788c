"""Finds the catalogue's entries, or the ledger's pinned ones, for all the parts of an axis."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from axislife.catalog import Catalog, Entry, NotFound
from axislife.catalog.entry import COLUMNS, LATER_COLUMNS
from axislife.catalog.lookup import Unknown
from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey, suggestion, within_block
from axislife.plant.geometry import block_positions
from axislife.plant.merging import completed, odd_block
from axislife.plant.part_tables import TABLES, Guide, Rated

Pins = Mapping[str, dict[str, Any]]


class Finder:
    """Looks each name up once. An entry in `pins` stands in for the catalogue's present one."""

    def __init__(self, catalog: Catalog, pins: Pins) -> None:
        self.catalog = catalog
        self.pins = pins
        self.found: dict[str, dict[str, Any]] = {}  # what the catalogue says now, in the form of pins
        self.filled: dict[object, tuple[object, Filled]] = {}  # many axes share their parts

    def listed(self, role: str, own: Rated) -> Entry | None:
        """The entry for a table's `model`. Beside a rating of its own, a name that nobody knows is only a label."""
        if own.model is None:
            return None
        try:
            return self.find(role, own.model)
        except BadKey as error:
            if isinstance(error.__cause__, Unknown) and own.model_fields_set & {"C", "C_torque"}:
                return None
            raise

    def find(self, role: str, model: str, grade: str | None = None, blocks: int | None = None) -> Entry:
        key = " ".join(str(word) for word in (role, "".join(model.upper().split()), grade, blocks) if word)
        if key not in self.found:
            try:
                entry = self.catalog.find(model, role, grade, blocks)
            except NotFound as error:
                raise BadKey(f"{role}.model", str(error)) from error
            self.found[key] = {"values": entry.values, "source": entry.source}
        now = self.found[key]
        pinned = self.pins.get(key, now)
        if pinned != now and (changes := changed_ratings(pinned, now)):
            notice = (
                f"the catalogue has changed ({changes}). The ledger's pinned ratings still apply; "
                "`axislife catalog --plant PLANT --adopt` re-rates the history with the new ones"
            )
            return Entry(
                _brought_up(pinned["values"], now["values"]) | {"changed": notice},
                pinned["source"] + ", as pinned",
            )
        return Entry(now["values"], now["source"])


def _brought_up(pinned: dict[str, str], now: dict[str, str]) -> dict[str, str]:
    """A pin from before there were the later columns and kinds, with those. They only add limits and rules."""
    later = {key: value for key, value in now.items() if key in LATER_COLUMNS}
    if pinned.get("kind") == "bearing" and now.get("kind") in ("ring", "spline-bearing"):
        return later | pinned | {"kind": now["kind"]}
    return later | pinned


def changed_ratings(old: dict[str, Any], new: dict[str, Any]) -> str:
    """What differs between two pins, in words; empty where nothing that rates the part does."""
    before, after = _brought_up(old["values"], new["values"]), new["values"]
    return ", ".join(
        f"{key} from {before.get(key, 'none')} to {after.get(key, 'none')}"
        for key in COLUMNS
        if key not in ("caution", "preloaded", "grease", "size", "maker", "model")
        and before.get(key) != after.get(key)
    )


class Filled(NamedTuple):
    parts: dict[str, Rated]  # by role
    odd_blocks: dict[str, Guide]  # the guide as it would be with each block that differs from the rest
    entries: dict[str, Entry]  # by role, or by the name of such a block
    warnings: list[str]


def fill(table: AxisTable, finder: Finder) -> Filled:
    """Axes that share a part have the very same table of it, which is kept so that its id stays its own."""
    tables = [getattr(table, role) for role in (*TABLES, "actuator")]
    key = tuple(map(id, tables))
    if key not in finder.filled:
        finder.filled[key] = tables, _fill(table, finder)
    return finder.filled[key][1]


def _fill(table: AxisTable, finder: Finder) -> Filled:
    entries: dict[str, Entry] = {}
    if actuator := table.actuator:
        entries = _actuator_parts(finder.find("actuator", actuator.model, actuator.grade, actuator.blocks))
    parts: dict[str, Rated] = {}
    for role, kind in TABLES.items():
        own = getattr(table, role)
        if own and (entry := finder.listed(role, own)):
            entries[role] = entry
        if own or role in entries:
            parts[role] = completed(role, own or kind(), entries.get(role))
    odd: dict[str, Guide] = {}
    if isinstance(guide := parts.get("guide"), Guide) and table.guide:
        for name, block in guide.blocks.items():
            if name not in (places := block_positions(guide)):
                raise BadKey(f"guide.blocks.{name}", f"is no block of this guide; {suggestion(name, places)}")
            with within_block(name):
                entry = finder.listed("guide", block) if block.model else entries.get("guide")
                odd[name] = odd_block(table.guide, guide, block, entry)
            entries |= {name: entry} if entry else {}

    warnings = [
        f"{entries[key].model}: {note}."
        for key, part in (parts | odd).items()
        if key in entries
        for note in _notes(f"guide.blocks.{key}" if key in odd else key, part, entries[key])
    ]
    if actuator and "bearing" not in parts:
        warnings.append(
            f"{actuator.model}: its support bearing has no published rating and is not monitored."
        )
    if (screw := entries.get("screw")) and "bearing" not in parts and _turns_its_nut(screw, finder):
        warnings.append(
            f"{screw.model}: the nut's support bearing can be the weakest part, and is not monitored: "
            f'add bearing = {{ model = "{screw.model}" }}.'
        )
    return Filled(parts, odd, entries, list(dict.fromkeys(warnings)))


def _notes(key: str, part: Rated, entry: Entry) -> list[str]:
    values = entry.values
    notes = [values[column] for column in ("caution", "namesake", "changed") if column in values]
    if values.get("preloaded", "no") != "no" and "preload" not in part.model_fields_set:
        notes.append(f"the part is preloaded, so without {key}.preload the life is too long")
    return notes


def _turns_its_nut(screw: Entry, finder: Finder) -> bool:
    return any(entry.model == screw.model for entry in finder.catalog.matches(screw.label, "bearing")[0])


def _actuator_parts(entry: Entry) -> dict[str, Entry]:
    values = entry.values
    source = entry.source + (f", {values['grade']} grade" if "grade" in values else "")
    layout = {"kind": "guide", "rails": "1", "blocks_per_rail": values.get("blocks", "1")}
    parts = {"guide": Entry(values | layout, source)}
    shared = {key: value for key, value in values.items() if key not in ("C", "C0", "element")}
    for role in ("screw", "bearing"):
        own = {key: values[f"{role}_{key}"] for key in ("C", "C0") if f"{role}_{key}" in values}
        if own:
            parts[role] = Entry(shared | own, source)
    return parts
