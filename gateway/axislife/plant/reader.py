"""Reads the plant file, resolves `like`, and turns the first fault into one message with its key and fix."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import tomli  # compiled, so a large plant loads sooner, and it allows line breaks inside { }
from pydantic import ValidationError

from axislife.errors import UserError
from axislife.plant.fields import BadKey, Table, suggestion
from axislife.plant.part_tables import ARRANGEMENT
from axislife.text import read_text

T = TypeVar("T", bound=Table)

# The parser's work grows with the square of a key's length, and each table costs it about a kilobyte.
_MOST_KEY_PARTS = 16
_MOST_TABLES = 600_000
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'''
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_DOTTED_KEY = re.compile(r"(?<![\w-])[\w-]++(?:[ \t]*+\.[ \t]*+[\w-]*+)++([ \t]*+[=\]])?")

_PROBLEMS = {
    "missing": "is missing: add it",
    "greater_than": "must be more than {gt:g}: give it as a positive size",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "is too large",
    "less_than_equal": "must be at most {le:g}",
    "too_long": "has more than the limit of {max_length} entries",
    "int_type": "needs a whole number, without quotes",
    "bool_parsing": "needs true or false",
    "string_type": "needs text in quotes",
    "tuple_type": "needs a list in square brackets",
    "model_type": "needs a table, written {{ key = value }}",
    "dict_type": "needs a table, written {{ key = value }}",
}


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path).replace("\u00a0", " ")  # as pasted from a web page
    _check_size(path, text)
    try:
        return tomli.loads(text)
    except RecursionError:
        raise UserError(f"{path}: lists or tables are nested too deeply") from None
    except ValueError as error:
        raise UserError(f"{path}: not valid TOML: {error}{_syntax_hint(text, str(error))}") from None


def _check_size(path: Path, text: str) -> None:
    """Refuses, in linear time, a file that would exhaust the parser's memory."""
    bare = _TEXT_OR_COMMENT.sub("_", text)
    tables = bare.count("{") + bare.count("[")
    for key in _DOTTED_KEY.finditer(bare):
        dots = key[0].count(".")
        if dots >= _MOST_KEY_PARTS:
            raise UserError(f"{path}: a dotted key has more than the limit of {_MOST_KEY_PARTS} parts")
        tables += dots if key[1] else 0  # else it is a number
        if tables > _MOST_TABLES:
            break
    if tables > _MOST_TABLES:
        raise UserError(
            f"{path} has more than the limit of {_MOST_TABLES:,} tables, lists and dots: "
            "describe similar axes with `like`"
        )


def _syntax_hint(text: str, message: str) -> str:
    """Names the key but never quotes the line, which may hold a password."""
    place = re.search(r"line (\d+), column (\d+)", message)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    keys = re.findall(r"(?:^|[{,])\s*([\w.-]+)\s*=", line[: int(place[2])])
    where = f", at the key {keys[-1]}" if keys else ""
    if re.search("[“”„‘’]", line):
        return f'{where}; use straight quotes (")'
    if re.search(r"=\s*-?\d+,\d", line):
        return f"{where}; outside quotes a number needs a decimal point"
    if "\\" in line:
        return f"{where}; write a path with / or in single quotes"
    return where + ('; text and quantities go in quotes, such as "80 kg"' if keys else "")


def check(table: type[T], data: object, prefix: str = "") -> T:
    """`data` as a `table`, or a BadKey with the full key of its first fault."""
    try:
        return table.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
    context = fault.get("ctx", {})
    steps = [step for step in fault["loc"] if step not in ("str", "int")]  # the arms of a union
    key = prefix + "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps)
    if cause := context.get("error"):
        key += f".{cause.key}" if isinstance(cause, BadKey) else ""
        problem = str(cause)
    elif fault["type"] == "literal_error":
        choices = re.findall("'([^']*)'", context["expected"])
        problem = f"unknown value; {suggestion(str(fault['input']), choices)}" if choices else fault["msg"]
    else:
        problem = _PROBLEMS[fault["type"]].format(**context) if fault["type"] in _PROBLEMS else fault["msg"]
    raise BadKey(key.lstrip("."), problem)


def resolve_like(axes: dict[str, dict[str, Any]], names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The named axes with what they copy filled in. An original comes before its copies, and so do its faults."""
    done: dict[str, dict[str, Any]] = {}
    for name in names:
        chain = [name]
        while chain[-1] not in done and (parent := axes[chain[-1]].get("like")) is not None:
            key = f"axis.{chain[-1]}.like"
            if not isinstance(parent, str) or parent not in axes:
                raise BadKey(key, f'no axis is named "{parent}"; {suggestion(str(parent), axes)}')
            if parent in chain:
                circle = " like ".join([*chain[chain.index(parent) :], parent])
                raise BadKey(
                    key, f"goes in a circle ({circle}): remove one `like` and describe that axis in full"
                )
            chain.append(parent)
        for link in reversed(chain):
            if link not in done:
                own = axes[link]
                done[link] = _merge(_inherited(done[own["like"]], own), own) if "like" in own else own
    return done


def _inherited(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Another actuator brings its own guide, screw and bearing, which the original's must not override."""
    old, new = base.get("actuator"), own.get("actuator")
    parts = {role: base[role] for role in ("guide", "screw", "bearing") if isinstance(base.get(role), dict)}
    if not isinstance(new, dict):
        return base
    if not isinstance(old, dict):
        return {key: value for key, value in base.items() if key not in parts}
    if not _another_model(old, new):
        return base
    return base | {role: _arrangement(table) for role, table in parts.items()}


def _another_model(base: dict[str, Any], own: dict[str, Any]) -> bool:
    return "model" in own and own["model"] != base.get("model")


def _arrangement(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key in ARRANGEMENT}


def _merge(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = _arrangement(base) if _another_model(base, own) else dict(base)
    for key, value in own.items():
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _merge(merged[key], value) if both_tables else value
    return merged
