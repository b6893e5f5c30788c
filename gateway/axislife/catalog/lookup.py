"""Finds the one part that a name means, or says why there is none."""

import difflib
import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from axislife.catalog import codes
from axislife.catalog.entry import ROLES, Entry
from axislife.catalog.sheet import read_shipped, read_users


class NotFound(ValueError):
    """The name fits no part, or several that differ."""


class Unknown(NotFound):
    """No part of any kind has this name."""


class Shelf:
    """Parts by name."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        self._named: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            self._named[codes.key(entry.model)].append(entry)
        makers = {entry.values.get("maker", "") for entry in self.entries}
        self._makers = {codes.spelling(maker) for maker in makers} - {""}

    @functools.cached_property
    def _nicknamed(self) -> dict[str, list[Entry]]:
        found = defaultdict(list)
        for entry in self.entries:
            for name in set(codes.short_names(entry.model, entry.values.get("maker"), entry.kind)):
                found[codes.key(name)].append(entry)
        return found

    def match(self, typed: str, role: str | None) -> tuple[list[Entry], list[Entry]]:
        """The parts that the name can mean, and other makers' parts of nearly the same name."""
        name, maker = codes.spelling(typed), None
        for known in self._makers:
            if name.startswith(known) and codes.key(name) not in self._named:
                name, maker = name.removeprefix(known).removeprefix("MOTION"), known

        def pick(index: dict[str, list[Entry]], text: str, whose: str | None = None) -> list[Entry]:
            return [
                entry
                for entry in index.get(codes.key(text), ())
                if (role is None or entry.serves_as(role))
                and {maker, whose} <= {None, codes.spelling(entry.values.get("maker", ""))}
            ]

        named = pick(self._named, name)
        if exact := [entry for entry in named if codes.spelling(entry.model) == name]:
            # TBI's bushing LF-20UU is often written without its seals, and THK's LF20 is a far stronger spline.
            alike = named + pick(self._named, name + "UU", "TBI")
            return exact, [entry for entry in alike if entry not in exact]
        found = named or pick(self._nicknamed, name)
        for text, whose, said in codes.readings(name):
            if not any(entry.values.get("maker") == whose for entry in found):
                coded = pick(self._named, text, whose) or pick(self._nicknamed, text, whose)
                found += _as_ordered(coded, said)
        return found, []


def _as_ordered(entries: list[Entry], said: dict[str, str]) -> list[Entry]:
    """The variants that an order code selects, with what else it says of them."""
    more = {name: value for name, value in said.items() if name not in ("grade", "blocks")}
    chosen = _variants(entries, said.get("grade"), said.get("blocks"))
    return [replace(entry, values=entry.values | more) for entry in chosen]


def _variants(entries: list[Entry], grade: str | None, blocks: str | None) -> list[Entry]:
    if grade == "high" and all(entry.values.get("maker") == "THK" for entry in entries):
        grade = "normal"  # rated alike
    wanted = {"grade": grade, "blocks": blocks}
    return [
        e for e in entries if all(value in (None, e.values.get(key, value)) for key, value in wanted.items())
    ]


@functools.cache
def shipped() -> Shelf:
    files = sorted((Path(__file__).parent / "data").glob("*.csv"))
    return Shelf(entry for path in files for entry in read_shipped(path))


class Catalog:
    """The users' own parts, then the ones that ship."""

    def __init__(self, files: Iterable[Path] = ()) -> None:
        self._own = Shelf(entry for path in files for entry in read_users(path))

    def _shelves(self) -> Iterator[Shelf]:
        yield self._own
        yield shipped()

    @property
    def entries(self) -> list[Entry]:
        return [entry for shelf in self._shelves() for entry in shelf.entries]

    def matches(self, typed: str, role: str | None = None) -> tuple[list[Entry], list[Entry]]:
        """As `Shelf.match`, on the first shelf that knows the name."""
        if len(typed) <= 100:
            for shelf in self._shelves():
                if (result := shelf.match(typed, role))[0]:
                    return result
        return [], []

    def nearest(self, typed: str, role: str | None = None) -> list[str]:
        """Only a slip within one series is a spelling: one letter more or less may be another maker's part."""
        known = {codes.key(entry.model): entry for entry in self.entries if not role or entry.serves_as(role)}
        name = codes.key(typed.partition("+")[0][:24])
        longer = [key for key in known if name and key.startswith(name)]
        series = _series(name)
        alike = [key for key in known if sorted(_series(key)) == sorted(series)]
        close = difflib.get_close_matches(
            name, [key for key in alike if _series(key) == series] or alike, 60, 0.5
        )
        close.sort(key=lambda key: -_likeness(name, key))
        found = [known[key] for key in longer[:8] or close[:5]]
        return [entry.model for entry in found if entry.values.get("maker") == found[0].values.get("maker")]

    def find(self, typed: str, role: str, grade: str | None = None, blocks: int | None = None) -> Entry:
        named, namesakes = self.matches(typed, role)
        if not named:
            raise self._unknown(typed, role)
        named = [entry for entry in named if ROLES.get(entry.kind or "") == role] or named
        found = _variants(named, grade, str(blocks) if blocks else None)
        if not found:
            raise NotFound(f'"{typed}" does not come with that grade or number of blocks: {_choices(named)}')
        if role == "actuator":  # a name that says no more means one block, in the ordinary grade
            found = _variants(found, None, "1") or found
            found = _variants(found, "normal", None) or _variants(found, "high", None) or found
        if any(entry.ratings != found[0].ratings for entry in found):
            raise NotFound(f'"{typed}" can mean several parts; write one of: {_choices(found)}')
        return _warn_of_other_makers(typed, _warn_of_namesakes(found[0], namesakes))

    def _unknown(self, typed: str, role: str) -> NotFound:
        for other in self.matches(typed)[0]:
            table = ROLES[other.kind or role]
            return NotFound(f'"{typed}" is no {role}: write it as {table} = {{ model = "{typed}" }}')
        nearest = self.nearest(typed, role)
        hint = f"the nearest are {', '.join(nearest)}. " if nearest else ""
        return Unknown(
            f'no {role} is named "{typed[:100]}"; {hint}'
            "Search with `axislife catalog`, or give its C and C0 beside the name"
        )


def _series(name: str) -> str:
    """The letters before the size."""
    return re.split(r"\d", name, maxsplit=1)[0]


def _likeness(typed: str, name: str) -> float:
    """Counts the letters that they share in any order too, since a swapped pair is the commonest slip."""
    matcher = difflib.SequenceMatcher(None, typed, name)
    return matcher.ratio() + matcher.quick_ratio()


def _choices(entries: list[Entry]) -> str:
    def describe(entry: Entry) -> str:
        facts = [f"{key} {entry.values[key]}" for key in ("grade", "blocks", "C") if key in entry.values]
        return f'"{entry.label}" ({", ".join([*facts, *([entry.place] if entry.place else [])])})'

    return ", ".join(map(describe, entries[:12]))


def _warn_of_namesakes(entry: Entry, namesakes: list[Entry]) -> Entry:
    least = 0.995 * entry.size_of("C")  # a rating printed in kgf differs by its rounding
    if weaker := [other for other in namesakes if other.size_of("C") < least]:
        caution = f"this is {entry.label}; if yours is the lower-rated {_choices(weaker)}, write that"
        return replace(entry, values=entry.values | {"namesake": caution})
    return entry


def _warn_of_other_makers(typed: str, entry: Entry) -> Entry:
    if entry.place or not codes.COMMON_NUT.fullmatch(codes.spelling(typed)):
        return entry
    caution = (
        f"many makers use the name {codes.spelling(typed)}. These are TBI's ratings, and another maker's can be "
        f'far lower: give C and C0 from your data sheet, or write "{entry.label}" if it is TBI\'s'
    )
    return replace(entry, values=entry.values | {"namesake": caution})
