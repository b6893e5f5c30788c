"""Fills an axis's part tables from the catalogue. What the plant file gives beside a model wins."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from axislife import units
from axislife.catalog import Catalog, Entry, NotFound
from axislife.catalog.entry import COLUMNS, LATER_COLUMNS
from axislife.catalog.lookup import Unknown
from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey, suggestion, within_block
from axislife.plant.geometry import block_positions
from axislife.plant.part_tables import ARRANGEMENT, TABLES, Bearing, Block, Guide, Rated, Screw
from axislife.plant.reader import check

R = TypeVar("R", bound=Rated)

Pins = Mapping[str, dict[str, Any]]

_FAMILIES = {"sliding-spline": "spline", "slide-pack": "slide"}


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
            parts[role] = _completed(role, own or kind(), entries.get(role))
    odd: dict[str, Guide] = {}
    if isinstance(guide := parts.get("guide"), Guide) and table.guide:
        for name, block in guide.blocks.items():
            if name not in (places := block_positions(guide)):
                raise BadKey(f"guide.blocks.{name}", f"is no block of this guide; {suggestion(name, places)}")
            with within_block(name):
                entry = finder.listed("guide", block) if block.model else entries.get("guide")
                odd[name] = _odd_block(table.guide, guide, block, entry)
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


def _completed(role: str, own: Rated, entry: Entry | None) -> Rated:
    if not entry:
        return own
    if isinstance(own, Guide):
        return _guide(own, entry)
    if isinstance(own, Screw):
        return _screw(own, entry)
    if isinstance(own, Bearing):
        return _bearing(own, entry)
    return _merge(role, own, entry, entry.values | {"family": entry.kind or "spherical"})


def _odd_block(written: Guide, complete: Guide, block: Block, entry: Entry | None) -> Guide:
    """Another model keeps only the guide's arrangement. Without one, the block changes just the keys it gives."""
    kept = written.model_fields_set - {"blocks"}
    if block.model:
        kept &= ARRANGEMENT | {"family"}
    layout = {key: getattr(complete, key) for key in ("rails", "blocks_per_rail", "close_contact")}
    keys = {key: getattr(written, key) for key in kept} | layout
    own = Guide().model_copy(update=keys | {key: getattr(block, key) for key in block.model_fields_set})
    guide = _guide(own, entry) if entry else own
    if guide.family != complete.family:
        raise BadKey(
            "guide.model", f"is a {guide.family}, and the other blocks are of the family {complete.family}"
        )
    return guide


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


def _merge(role: str, own: R, entry: Entry, values: Mapping[str, Any] | None = None) -> R:
    """`own`, completed with the entry's `values`."""
    table = type(own)
    data: dict[str, Any] = {
        key: int(value) if isinstance(value, str) and value.isdigit() and key != "model" else value
        for key, value in (values or entry.values).items()
        if key in table.model_fields
    }
    try:
        listed = check(table, data)
    except BadKey as error:
        raise BadKey(f"{role}.model", f"{entry.model} in {entry.source}: {error.key}: {error}") from None
    part = listed.model_copy(update={key: getattr(own, key) for key in own.model_fields_set - {"model"}})
    classes = dict(
        pair.partition("=")[::2] for pair in entry.values.get("preload_classes", "").upper().split()
    )
    if part.preload[0] in classes:
        try:
            return part.model_copy(
                update={"preload": (units.number(classes[str(part.preload[0])]), "number")}
            )
        except ValueError as error:
            raise BadKey(
                f"{role}.model", f"{entry.model} in {entry.source}: preload_classes: {error}"
            ) from None
    return part


def _screw(own: Screw, entry: Entry) -> Screw:
    """TBI gives a DN limit and no ball centre diameter. The shaft's is within a few per cent of it."""
    size = entry.values.get("size", "")
    nominal = {"ball_center_diameter": f"{size} mm"} if entry.kind == "screw" and size.isdigit() else {}
    return _merge("screw", own, entry, nominal | entry.values)


def _bearing(own: Bearing, entry: Entry) -> Bearing:
    if entry.kind != "radial-bearing":
        return _merge("bearing", own, entry)
    if not own.C:
        raise BadKey(
            "bearing.C",
            f"{entry.model} holds the screw's free end and is rated only for radial load: "
            "name the fixed-side unit, which takes the thrust, or give this one's axial rating C",
        )
    return _merge("bearing", own, entry, {"model": entry.model})


def _guide(own: Guide, entry: Entry) -> Guide:
    given = own.model_fields_set
    values: dict[str, Any] = entry.values | {"family": _FAMILIES.get(entry.kind or "", entry.kind or "guide")}
    if values.pop("blocks", None) == "2":
        values["close_contact"] = True
    if entry.kind in ("spline", "bushing"):  # round, so alike in pitch and yaw
        values |= {key.replace("pitch", "yaw"): value for key, value in values.items() if "_pitch" in key}
    count = own.blocks_per_rail if "blocks_per_rail" in given else int(values.get("blocks_per_rail", 2))
    if count > 1 and (own.close_contact if "close_contact" in given else values.get("close_contact")):
        values = {key: value for key, value in values.items() if "_pair" in key or not _along_rail(key)}
        values |= {key.replace("_pair", ""): value for key, value in values.items() if "_pair" in key}
    for about in ("roll", "pitch", "yaw"):
        if given & {f"K_{about}", f"M0_{about}"}:
            values = {key: value for key, value in values.items() if not key.startswith(f"K_{about}")}
    guide = _merge("guide", own, entry, values)
    dynamic, static = _length_factors(guide, entry)
    scaled = {"C": (guide.C or 0) * dynamic or None, "C0": (guide.C0 or 0) * static or None}
    return guide.model_copy(update={key: value for key, value in scaled.items() if key not in given})


def _along_rail(key: str) -> bool:
    return "_pitch" in key or "_yaw" in key


def _length_factors(guide: Guide, entry: Entry) -> tuple[float, float]:
    """What turns the catalogue's C and C0, given per element or per unit length, into those of one cage."""
    if entry.kind == "cross-roller":
        if not guide.rolling_elements:
            raise BadKey(
                "guide.rolling_elements",
                f"is missing: {entry.model} is rated per ball or roller, so give the number under load in one cage",
            )
        if guide.element == "ball":
            return guide.rolling_elements ** (2 / 3), guide.rolling_elements
        return (guide.rolling_elements // 2) ** (3 / 4), guide.rolling_elements // 2
    if guide.loaded_length and "unit_length" in entry.values:
        ratio = guide.loaded_length / units.quantity(entry.values["unit_length"], "length")
        return ratio ** (3 / 4), ratio
    return 1.0, 1.0
