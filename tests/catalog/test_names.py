import json

import pytest

from axislife.catalog import Catalog, NotFound
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from tests.support.machine import axislife
from tests.support.predicting import SPANS, axis_of

NAMES = {
    "guide": {
        "hsr35la": "HSR35LA",
        " HSR 35 LA ": "HSR35LA",
        "HSR-35LA": "HSR35LA",
        "THK HSR35LA": "HSR35LA",
        "ＨＳＲ３５ＬＡ": "HSR35LA",  # noqa: RUF001
        "SHS25LC2QZKKHHC0+1200L": "SHS25LC",
        "SHS25 LC 2 QZ KKHH C0 +1200L P Z T -II": "SHS25LC",
        "HSR35LA2SS+2500LP-II": "HSR35LA",
        "HSR25A2UUC1M+1240LPTM-Ⅱ": "HSR25A",
        "HSR25R1SS(GK)": "HSR25R",
        "SSR20XW2UU+460L": "SSR20XW",
        "SSR25XW2UUC1+1200LPT-II": "SSR25XW",
        "SR20W2SS+1200L": "SR20W",
        "2RSR12VMUUC1+230LHM": "RSR12VM",
        "2SRS12MUU+220LM": "SRS12M",
        "SRG25C2QZKKHHC0+1200L": "SRG25C",
        "TRH20FN-2-1200-N-Z0-II": "TRH20FN",
        "HCR25A 2 UU +60/500R": "HCR25A+60/500R",
        "LR2055Z UU P3": "LR2055Z",
        "SLF25": "SLF025",
        "2LBF60UUCL+1000L": "LBF60",
        "THK LM20UU": "LM20",
        "CF12UUR": "CF12R",
        "CF12-AB": "CF12-A",
        "VR3-100HX14Z": "VR3-100x14Z",
    },
    "screw": {
        "wtf2040-2": "WTF2040-2",
        "WTF2040-2ZZ+1000LC7T": "WTF2040-2",
        "BNFN2505-5RRG0+1200LC5": "BNFN2505-5",
        "BNFN 2505-2,5": "BNFN2505-2.5",
        "SFNI2510": "SFNI02510-4",
        "SFNI02510-4": "SFNI02510-4",
        "SFNIR02510T4DGC5-600-P1": "SFNI02510-4",
        "BLK1616-3.6": "BLK1616-3.6",
    },
    "bearing": {"bk 15": "BK15"},
    "actuator": {"KR5520A+980LP0-1000": "KR5520A", "kp3305n": "KP3305N"},
}


@pytest.mark.parametrize(
    ("role", "typed", "model"), [(role, *pair) for role, names in NAMES.items() for pair in names.items()]
)
def test_a_name_as_people_type_it_finds_the_part(role, typed, model):
    assert Catalog().find(typed, role).model == model


def test_every_part_is_found_by_its_own_label():
    catalog = Catalog()
    assert len(catalog.entries) > 3500
    for entry in catalog.entries:
        assert entry in catalog.matches(entry.label)[0], entry.label


@pytest.mark.parametrize(
    ("role", "typed", "said"),
    [
        ("guide", "HRS35LA", "the nearest are HSR35LA"),
        ("guide", "HSR36LA", "HSR35LA"),
        ("guide", "SHS25", "SHS25C, SHS25LC"),
        ("guide", "HSR35LAX", "no guide is named"),
        ("guide", "HSR25A" + "U" * 90 + "!", "no guide is named"),
        ("guide", "", "no guide is named"),
        ("screw", "WTF2040", '"THK WTF2040-2" (C 5400 N), "THK WTF2040-3" (C 6600 N)'),
        ("screw", "BNFN2505-4", "no screw is named"),
        ("screw", "HSR35LA", 'write it as guide = { model = "HSR35LA" }'),
    ],
)
def test_an_unknown_or_ambiguous_name_is_never_guessed(role, typed, said):
    with pytest.raises(NotFound) as caught:
        Catalog().find(typed, role)
    assert said in str(caught.value)


def test_an_order_code_gives_the_grade_and_the_preload():
    assert axis_of(actuator={"model": "KR5520A+980LP"}).screw.C == 3980
    assert axis_of(actuator={"model": "KR5520A+980L"}).screw.C == 3620
    assert axis_of(guide={"model": "TRH20FN-2-1200-N-Z2-II", **SPANS}).guide.preload[0] == 0.05


def test_a_preloaded_part_without_a_figure_is_warned_of():
    guide = {"model": "SHS25LC2QZKKHHC0+1200L", **SPANS}
    assert "without guide.preload the life is too long" in axis_of(guide=guide).warnings[0]
    assert axis_of(guide=guide | {"preload": 0.05}).warnings == ()


@pytest.mark.parametrize(("typed", "warned"), [("LF20", True), ("THK LF20", False)])
def test_a_spline_that_may_be_another_makers_bushing_is_warned_of(typed, warned):
    warnings = axis_of(guide={"model": typed, **SPANS}).warnings
    assert any('lower-rated "TBI LF-20UU"' in warning for warning in warnings) == warned


def test_a_value_beside_the_model_wins_and_the_output_says_so():
    ratings = predict(axis_of(guide={"model": "HSR35LA", "C": "40 kN", **SPANS}))["parts"][0]["ratings"]
    assert (ratings["model"], ratings["C_N"], ratings["C0_N"]) == ("HSR35LA", 40000, 81500)
    assert ratings["source"] == "THK catalogue; C from the plant file"


def test_an_unknown_model_is_an_error_of_its_key():
    with pytest.raises(UserError, match=r"axis\.x\.guide\.model: no guide is named"):
        axis_of(guide={"model": "HSR36LA", **SPANS})


def listed(*words):
    return json.loads(axislife("catalog", *words, "--json").stdout)["parts"]


def test_the_command_lists_the_named_part_first():
    part = listed("shs25lc2qzkkhhc0+1200l")[0]
    assert (part["model"], part["C_N"], part["rated_km"], part["source"]) == (
        "SHS25LC",
        36800,
        50,
        "THK catalogue",
    )
    assert [part["model"] for part in listed("thk", "wtf 2040")] == ["WTF2040-2", "WTF2040-3"]


def test_the_command_filters():
    parts = listed(
        "--kind", "screw", "--maker", "thk", "--size", "20", "--lead", "40 mm", "--min-rating", "6 kN"
    )
    assert "WTF2040-3" in [part["model"] for part in parts]
    assert all((p["maker"], p["size"], p["lead_mm"]) == ("THK", "20", 40) and p["C_N"] >= 6000 for p in parts)


def test_the_command_prints_tables_and_suggests_names():
    assert "50200 N" in axislife("catalog", "HSR35LA2SS+2500LP-II").stdout
    assert "more: narrow the search" in axislife("catalog").stdout
    result = axislife("catalog", "HRS35LA")
    assert (result.returncode, "HSR35LA" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("role", "typed", "model", "preload"),
    [
        ("guide", "HGH20CA", "HGH20CA", None),
        ("guide", "HGW25CC2R1600ZAPII+ZZ/E2", "HGW25CC", "ZA"),
        ("guide", "hiwin hgh20ca z0 h", "HGH20CA", "Z0"),
        ("guide", "EGH15CAZAC", "EGH15CA", "ZA"),
        ("guide", "MGN12H1R300Z1HM", "MGN12H", "Z1"),
        ("guide", "RGW35HCE2R1640EZBSP", "RGW35HC", "ZB"),
        ("screw", "SFU1605", "SFNU01605-4", None),
        ("screw", "SFU2005-4", "SFNU02005-4", None),
        ("screw", "SFU1605-1000mm", "SFNU01605-4", None),
        ("screw", "RM1610", "SFNU01610-3", None),
        ("screw", "SFI2505", "SFNI02505-4", None),
        ("screw", "2 DCM20 +360L T", "DCM20", None),
        ("ring", "RB3010 UU CC0 P5", "RB3010", None),
        ("ring", "RB50040UUCC0USP", "RB50040USP", None),
        ("bearing", "RB25025", "RB25025", None),
        ("joint", "SA1 25UU", "SA1-25", None),
    ],
)
def test_names_that_are_commonly_sold(role, typed, model, preload):
    entry = Catalog().find(typed, role)
    assert (entry.model, entry.values.get("preload")) == (model, preload)


def test_a_hiwin_order_code_gives_its_preload():
    assert axis_of(guide={"model": "HGH20CAZAC", **SPANS}).model["guide"]["preload"] == pytest.approx(
        0.07 * 17750
    )


@pytest.mark.parametrize(
    ("typed", "warned"), [("SFU1605", True), ("SFU1204", True), ("TBI SFU1204", False), ("SFNU1605", False)]
)
def test_a_name_that_many_makers_use_is_warned_of(typed, warned):
    assert any("many makers" in warning for warning in axis_of(screw={"model": typed}).warnings) == warned


@pytest.mark.parametrize("typed", ["MSA25A", "SBR16UU", "LSH25", "BRH20B", "QHH20CA", "LAH25AN"])
def test_another_makers_part_is_never_offered_as_a_spelling(typed):
    assert Catalog().nearest(typed, "guide") == []


def test_an_unknown_model_with_its_own_rating_is_a_label():
    ratings = predict(axis_of(guide={"model": "MSA25A", "C": "28 kN", **SPANS}))["parts"][0]["ratings"]
    assert (ratings["model"], ratings["C_N"], ratings["source"]) == ("MSA25A", 28000, "plant file")
