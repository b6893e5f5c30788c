"""Completes one part's table with its entry in the catalogue. What the plant file gives wins."""

from collections.abc import Mapping
from typing import Any, TypeVar

from axislife import units
from axislife.catalog import Entry
from axislife.plant.fields import BadKey
from axislife.plant.part_tables import ARRANGEMENT, Bearing, Block, Guide, Rated, Screw
from axislife.plant.reader import check

R = TypeVar("R", bound=Rated)

_FAMILIES = {"sliding-spline": "spline", "slide-pack": "slide"}


def completed(role: str, own: Rated, entry: Entry | None) -> Rated:
    if not entry:
        return own
    if isinstance(own, Guide):
        return _guide(own, entry)
    if isinstance(own, Screw):
        return _screw(own, entry)
    if isinstance(own, Bearing):
        return _bearing(own, entry)
    return _merge(role, own, entry, entry.values | {"family": entry.kind or "spherical"})


def odd_block(written: Guide, complete: Guide, block: Block, entry: Entry | None) -> Guide:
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
