import json

import pytest

from axislife import units
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife.plant import load_plant, parse_plant
from axislife.plant.reader import read_toml
from tests.support.machine import ROOT, axislife
from tests.support.predicting import plant_of

TABLE = (ROOT / "examples/table.toml").read_text().replace("Transfer table", "Größe 5 µm")


@pytest.mark.parametrize(
    "saved",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.encode("utf-16-be"),
        TABLE.encode("cp1252"),
        TABLE.replace("\n", "\r\n").encode(),
        TABLE.replace("\n", "\r\n").encode("utf-16"),
        TABLE.replace("0.5 m/s", "0,5 m/s").replace("19.9 kN", "19,9\u00a0kN").encode(),
        TABLE.replace("{ C", "{\n  C").replace('mm" }', 'mm",\n}').encode(),
        TABLE.replace("m/s^2", "m/s²").replace(" kg", "kg").encode(),
    ],
    ids=["bom", "utf-16", "utf-16-be", "cp1252", "crlf", "notepad", "commas", "line-breaks", "typography"],
)
def test_a_file_as_people_save_it_gives_the_clean_result(tmp_path, saved):
    (tmp_path / "plant.toml").write_bytes(saved)
    assert predict(load_plant(tmp_path / "plant.toml").axis(None)) == predict(plant_of(TABLE).axis(None))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Стол подачи заготовок", "cp1251"),
        ("第七号冲压机的工作台", "gbk"),
        ("プレス機の搬送テーブル", "cp932"),
    ],
)
def test_another_script_in_a_legacy_code_page_passes_in_a_comment_and_is_refused_in_a_name(
    tmp_path, name, encoding
):
    path = tmp_path / "plant.toml"
    path.write_bytes(f"{TABLE.replace('Größe 5 µm', 'Press')}# {name}".encode(encoding))
    assert load_plant(path).axis(None).table.machine == "Press"
    path.write_bytes(TABLE.replace("Größe 5 µm", name).encode(encoding))
    with pytest.raises(UserError, match=r"machine: .* save the file as UTF-8"):
        load_plant(path)


def test_a_stray_byte_does_not_spoil_the_rest_of_utf_8(tmp_path):
    (tmp_path / "plant.toml").write_bytes(TABLE.encode() + b"# 20 \xb0C")
    assert load_plant(tmp_path / "plant.toml").axis(None).table.machine == "Größe 5 µm"


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("4791 kgf", "force", 46983.66),
        ("50.2 KN", "force", 50200),
        ("1 000 lbf", "force", 4448.222),
        ("1.234,5 N", "force", 1234.5),
        ("1,234.5 N", "force", 1234.5),
        ("−500 N", "force", -500),
        ("24 in", "length", 0.6096),
        ("5 µm", "length", 5e-6),
        ("10 mm/rev", "length", 0.01),
        ("30 m/min", "speed", 0.5),
        ("0,125 m/s", "speed", 0.125),
        ("0.5 G", "acceleration", 4.903325),
        ("8 /min", "rate", 8 / 60),
        ("8 cycles/min", "rate", 8 / 60),
        ("6 months", "time", 182.625 * 86400),
        ("0.0715 mm^-1", "moment factor", 71.5),
        ("2 kgf·m", "torque", 19.6133),
        ("90°", "angle", 1.570796),
    ],
)
def test_quantities_as_data_sheets_print_them(text, kind, si):
    assert units.quantity(text, kind) == pytest.approx(si)


def test_like_copies_an_axis_and_overrides_single_keys():
    plant = plant_of('[axis.copy]\nlike = "table"\nguide = { C = "30 kN" }\n' + TABLE)
    copy, table = plant.axes.values()
    assert (copy.guide.C, copy.guide.C0, copy.guide.rail_span) == (30000, 34400, table.guide.rail_span)
    assert copy.model == table.model


def test_a_plain_copy_has_its_own_name_and_machine():
    plant = plant_of(TABLE + '[axis.b]\nlike = "table"\nmachine = "Saw"\n[axis.c]\nlike = "table"\n')
    names = [(axis.name, axis.table.machine) for axis in plant.axes.values()]
    assert names == [("table", "Größe 5 µm"), ("b", "Saw"), ("c", "Größe 5 µm")]
    assert plant.axis("b").parts == plant.axis("table").parts


def test_a_copy_that_names_a_model_does_not_inherit_the_other_parts_ratings():
    copy = plant_of(TABLE + '[axis.copy]\nlike = "table"\nguide = { model = "HSR15A" }\n').axis("copy")
    assert (copy.guide.C, copy.guide.block_span) == (8330, 0.4)


def test_a_copy_with_another_actuator_takes_that_ones_ratings():
    plant = plant_of(
        TABLE + '[axis.a]\nlike = "table"\nactuator.model = "KR5520A"\nscrew = { C = "9 kN", span = "1 m" }\n'
        '[axis.b]\nlike = "a"\nactuator.model = "KR2001A"\n'
    )
    first, second = plant.axis("a"), plant.axis("b")
    assert (first.guide.C, first.guide.rails, first.screw.C) == (38100, 1, 9000)
    assert (second.guide.C, second.screw.C, second.screw.span) == (3590, 660, 1)


def test_the_load_model_changes_with_a_mass_and_not_with_a_rating():
    def model_id(old, new):
        return plant_of(TABLE.replace(old, new)).axis(None).model["id"]

    assert model_id("19.9 kN", "25 kN") == model_id("", "") != model_id("300 kg", "301 kg")


def test_paths_are_relative_to_the_file_and_text_comes_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("LINE", "seven")
    (tmp_path / "plant.toml").write_text(TABLE + '[gateway]\ndata = "line-${LINE}"\n')
    assert load_plant(tmp_path / "plant.toml").data == tmp_path / "line-seven"


@pytest.mark.parametrize("name", ["table", "lift", "actuator"])
def test_the_examples_predict_without_a_warning(name):
    result = axislife("predict", ROOT / "examples" / f"{name}.toml")
    assert result.returncode == 0
    assert "screw" in result.stdout
    assert "Warning" not in result.stdout


def test_init_writes_a_file_that_predicts_and_overwrites_nothing(tmp_path):
    assert axislife("init", cwd=tmp_path).returncode == 0
    [axis] = json.loads(axislife("predict", "plant.toml", "--json", cwd=tmp_path).stdout)["axes"]
    assert all(part["life_km"] > 0 for part in axis["parts"])
    (tmp_path / "plant.toml").write_text("mine")
    assert axislife("init", tmp_path).returncode == 2
    assert (tmp_path / "plant.toml").read_text() == "mine"


def test_axes_share_what_they_have_alike_and_each_is_as_it_would_be_alone(tmp_path):
    path = tmp_path / "plant.toml"
    copies = {
        "heavier": 'masses = [{ mass = "9 kg" }]',
        "weaker": 'guide.C0 = "30 kN"',
        "dry": "friction = 0",
    }
    text = "".join(f'[axis.{name}]\nlike = "table"\n{keys}\n' for name, keys in copies.items())
    path.write_text(TABLE + text, "utf-8")
    axes = load_plant(path).axes
    for name, axis in axes.items():
        assert repr(axis) == repr(parse_plant(read_toml(path), path, [name]).axis(name))
    assert axes["heavier"].parts is axes["table"].parts != axes["weaker"].parts
    assert axes["heavier"].model["guide"] is axes["table"].model["guide"]
    assert axes["weaker"].parts[0].C0 == 30_000
