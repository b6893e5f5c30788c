"""A user's own CSV file of parts."""

import pytest

from axislife.errors import UserError
from tests.support.predicting import SPANS, G, axis_of

CLEAN = "model,maker,C (kN),C0 (kN),block_length (mm)\nHGH25CA,Müller,26.48,36.49,84\nHGH30CA,Müller,38.74,52.19,97.4\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n")


def guide_from(tmp_path, content, model="hgh 25 ca"):
    (tmp_path / "parts.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return axis_of(tmp_path, ["parts.csv"], guide={"model": model, **SPANS}).parts[0]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        GERMAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=;\r\nOur parts;;;;\r\n;;;;\r\n" + GERMAN + ";;;;\r\n",
        'Model,C [N],C0 [N],Price\n"HGH25CA","26,480","36,490",$12\n',
        "Model No.,C,C0\n,kN,kN\nHGH25CA,26.48,36.49\n",
        "model,C,C0\nHGH25CA,26.48 kN,36490 N\n",
        f"model,C_kgf,C0_kgf\nHGH25CA,{26480 / G},{36490 / G}\n",
    ],
    ids=["clean", "bom", "german", "unicode-text", "title", "thousands", "unit-row", "unit-cells", "kgf"],
)
def test_a_file_as_spreadsheets_save_it(tmp_path, content):
    part = guide_from(tmp_path, content)
    assert pytest.approx((26480, 36490)) == (part.C, part.C0)
    assert (part.model, part.source) == ("HGH25CA", "parts.csv")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            "model,C\nHGH25CA,26.48\n",
            'line 2, column C: 26.48 has no unit: put it in the heading, such as "C (N)"',
        ),
        ("model,C (kg)\nHGH25CA,2700\n", "2700 kgf"),
        ("model;C (N)\nHGH25CA;26.480\n", "can be read two ways"),
        ("model,C (kN)\nHGH25CA,26,48\n", "more cells than headings"),
        ("model,C (kN)\nHGH25CA,ask\n", '"ask" is not a number'),
        ("model,C (kN),rated_distanse (km)\nHGH25CA,26,50\n", 'did you mean "rated_distance"'),
        ("model,C (kN)\nHGH25CA,26\nHGH25CA,34\n", "parts.csv, line 3"),
        ("name,rating\nHGH25CA,26\n", "no heading row"),
    ],
)
def test_a_fault_is_named_and_nothing_is_guessed(tmp_path, content, said):
    with pytest.raises(UserError) as caught:
        guide_from(tmp_path, content)
    assert said in str(caught.value)


def test_an_own_part_stands_before_the_shipped_one(tmp_path):
    part = guide_from(tmp_path, "model,C (kN),rated_distance (km)\nHSR35LA,65,100\n", "HSR35LA")
    assert (part.C, part.rated_distance) == (65000, 100e3)


def test_a_parts_own_hardness_and_temperature_factors_count(tmp_path):
    content = "model,C (kN),Hardness factor,temperature_factor\nHGH25CA,20,0.8,0.9\n"
    assert guide_from(tmp_path, content).factor == pytest.approx(0.72)
