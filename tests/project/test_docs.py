"""The manual's links lead somewhere, and it covers the plant file and the commands."""

import re
import typing

import pytest
from pydantic import BaseModel

from axislife.cli import COMMANDS
from axislife.plant import _File
from axislife.plant.axis import AxisTable
from tests.support.machine import ROOT
from tests.support.predicting import plant_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield name
            yield from keys(field.annotation)
    for inner in typing.get_args(annotation):
        yield from keys(inner)


def test_every_key_and_command_is_in_the_manual():
    quoted = " ".join(re.findall(r"```.*?```|`[^`\n]+`", MANUAL, re.S))
    assert {*keys(_File), *keys(AxisTable)} - set(re.findall(r"\w+", quoted)) == set()
    assert [name for name in COMMANDS if f"axislife {name}" not in quoted] == []


def test_the_plant_file_pages_examples_load():
    examples = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs/plant-file.md").read_text(encoding="utf-8"), re.S
    )
    assert list(plant_of("\n".join(examples)).axes) == ["press-x", "gantry"]
