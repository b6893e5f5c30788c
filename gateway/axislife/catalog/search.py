"""Lists parts by a piece of their name and by what they are."""

from axislife import units
from axislife.catalog import codes
from axislife.catalog.entry import COLUMNS, ROLES, Entry
from axislife.catalog.lookup import Catalog, NotFound

# The unit in which JSON gives each kind of quantity: as a suffix, and as the plant file spells it.
_JSON_UNITS = {
    "force": ("N", "N"),
    "length": ("mm", "mm"),
    "torque": ("Nm", "N*m"),
    "moment factor": ("per_mm", "/mm"),
    "angle": ("deg", "deg"),
    "volume": ("cc", "cc"),
    "speed": ("m_s", "m/s"),
    "time": ("days", "day"),
}


def search(catalog: Catalog, query: str) -> list[Entry]:
    """The parts that `query` names, then those whose name starts with it, or else holds it.

    A word that is a maker or a kind narrows the list.
    """
    entries = catalog.entries
    labels = {entry.values.get("maker", "").lower() for entry in entries} | ROLES.keys()
    words = query.lower().replace("tbi motion", "tbi").split()
    narrowing = {word for word in words if word in labels}
    name = " ".join(word for word in words if word not in labels)
    found = entries
    if name:
        key = codes.key(name)
        keyed = [(codes.key(entry.model), entry) for entry in entries]
        named, namesakes = catalog.matches(name)
        found = named + namesakes
        found += [entry for own, entry in keyed if own.startswith(key) and entry not in found]
        found = found or [entry for own, entry in keyed if key in own]
        if not found:
            nearest = catalog.nearest(name)
            hint = f"; the nearest are {', '.join(nearest)}" if nearest else ""
            raise NotFound(f'no part is named "{query[:100]}"{hint}')
    return [entry for entry in found if narrowing <= {entry.values.get("maker", "").lower(), entry.kind}]


def described(entry: Entry) -> dict[str, object]:
    """The entry as JSON, with each unit in its field's name."""
    fields: dict[str, object] = {}
    for name, quantity in COLUMNS.items():
        if name not in entry.values:
            continue
        if quantity == "text":
            fields[name] = entry.values[name]
            continue
        suffix, unit = _JSON_UNITS.get(quantity, ("", ""))
        field = f"{name}_{suffix}" if suffix else name
        if name == "rated_distance":
            field, unit = "rated_km", "km"
        fields[field] = float(f"{entry.size_of(name) / units.unit(unit)[0]:.12g}")
    return fields | {"source": entry.source}
