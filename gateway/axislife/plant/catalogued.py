"""Fills an axis's part tables from the catalogue. What the plant file gives beside a model wins."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from axislife import units
from axislife.catalog import Catalog, Entry, NotFound
from axislife.catalog.entry import COLUMNS
from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey
from axislife.plant.part_tables import Bearing, Guide, Rated, Screw
from axislife.plant.reader import check

R = TypeVar("R", bound=Rated)

Pins = Mapping[str, dict[str, Any]]


class Finder:
    """Looks each name up once. An entry in `pins` stands in for the catalogue's present one."""

    def __init__(self, catalog: Catalog, pins: Pins) -> None:
        self.catalog = catalog
        self.pins = pins
        self.found: dict[str, dict[str, Any]] = {}  # what the catalogue says now, in the form of pins
        self.filled: dict[object, Filled] = {}  # many axes share their parts

    def find(self, role: str, model: str, grade: str | None = None, blocks: int | None = None) -> Entry:
        key = " ".join(str(word) for word in (role, "".join(model.upper().split()), grade, blocks) if word)
        if key not in self.found:
            try:
                entry = self.catalog.find(model, role, grade, blocks)
            except NotFound as error:
                raise BadKey(f"{role}.model", str(error)) from None
            self.found[key] = {"values": entry.values, "source": entry.source}
        now = self.found[key]
        pinned = self.pins.get(key, now)
        if pinned != now and (changes := changed_ratings(pinned, now)):
            notice = (
                f"the catalogue has changed ({changes}). The ledger's pinned ratings still apply; "
                "`axislife catalog --plant PLANT --adopt` re-rates the history with the new ones"
            )
            return Entry(pinned["values"] | {"changed": notice}, pinned["source"] + ", as pinned")
        return Entry(now["values"], now["source"])


def changed_ratings(old: dict[str, Any], new: dict[str, Any]) -> str:
    """What differs between two pins, in words; empty where nothing that rates the part does."""
    before, after = old["values"], new["values"]
    return ", ".join(
        f"{key} from {before.get(key, 'none')} to {after.get(key, 'none')}"
        for key in COLUMNS
        if key not in ("caution", "preloaded", "size", "maker", "model") and before.get(key) != after.get(key)
    )


class Filled(NamedTuple):
    guide: Guide | None
    screw: Screw | None
    bearing: Bearing | None
    entries: dict[str, Entry]  # by role
    warnings: list[str]


def fill(table: AxisTable, finder: Finder) -> Filled:
    parts = (table.guide, table.screw, table.bearing, table.actuator)
    key = (parts, *(part and frozenset(part.model_fields_set) for part in parts))
    if key not in finder.filled:
        finder.filled[key] = _fill(table, finder)
    return finder.filled[key]


def _fill(table: AxisTable, finder: Finder) -> Filled:
    entries: dict[str, Entry] = {}
    if actuator := table.actuator:
        entries = _actuator_parts(finder.find("actuator", actuator.model, actuator.grade, actuator.blocks))
    given = {"guide": table.guide, "screw": table.screw, "bearing": table.bearing}
    for role, own in given.items():
        if own and own.model is not None:
            entries[role] = finder.find(role, own.model)
    guide = _guide(table.guide or Guide(), entries["guide"]) if "guide" in entries else table.guide
    screw = _screw(table.screw or Screw(), entries["screw"]) if "screw" in entries else table.screw
    bearing = (
        _bearing(table.bearing or Bearing(), entries["bearing"]) if "bearing" in entries else table.bearing
    )

    warnings = []
    for role, part in (("guide", guide), ("screw", screw), ("bearing", bearing)):
        if part and role in entries:
            values = entries[role].values
            notes = [values[key] for key in ("caution", "namesake", "changed") if key in values]
            if values.get("preloaded", "no") != "no" and "preload" not in part.model_fields_set:
                notes.append(f"the part is preloaded, so without {role}.preload the life is too long")
            warnings += [f"{values['model']}: {note}." for note in notes]
    if actuator and not bearing:
        warnings.append(
            f"{actuator.model}: its support bearing has no published rating and is not monitored."
        )
    return Filled(guide, screw, bearing, entries, list(dict.fromkeys(warnings)))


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
    values: dict[str, Any] = entry.values | {"family": entry.kind or "guide"}
    if values.get("blocks") == "2":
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
    if "C_torque" in given:
        values.pop("loaded_rows", None)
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
