import json
import subprocess
from pathlib import Path

import pytest
import yaml

from dashboards.files import FOLDER, files
from tests.support.machine import program

SCHEMA = Path(__file__).with_name("grafana-schema")
DASHBOARDS = {path.stem: path.read_text() for path in sorted(FOLDER.glob("json/*.json"))}


@pytest.mark.filterwarnings("ignore:Prefer using dashboardv2")
def test_the_committed_files_are_those_that_the_code_builds():
    built = files()
    assert set(built) == {*FOLDER.glob("json/*"), *FOLDER.glob("provisioning/alerting/*")}
    stale = [path.name for path, text in built.items() if path.read_text() != text]
    assert not stale, "run `python -m dashboards` and commit the result"


def test_grafanas_schema_accepts_the_dashboards_and_refuses_spoilt_ones(tmp_path):
    compiler = SCHEMA / "node_modules/typescript/bin/tsc"
    if not compiler.exists():
        pytest.skip(
            "Grafana's schema is not installed: run `npm install --prefix tests/deploy/grafana-schema`"
        )
    spoilt = {
        "bad_option": DASHBOARDS["fleet"].replace('"showHeader"', '"showHeading"'),
        "bad_enum": DASHBOARDS["axis"].replace('"dashed"', '"dotted"'),
        "bad_override": DASHBOARDS["nodes"].replace("custom.wrapText", "custom.wrap"),
    }
    for name, text in (DASHBOARDS | spoilt).items():
        schema = json.dumps(str(SCHEMA / "schema"))
        source = f"import type {{ Dashboard }} from {schema};\nexport const it: Dashboard = {text};"
        (tmp_path / f"{name}.ts").write_text(source)
    flags = "--noEmit --strict --skipLibCheck --lib es2022 --module preserve --moduleResolution bundler"
    command = [program("node"), compiler, *flags.split(), *(path.name for path in tmp_path.iterdir())]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    faulty = {line.partition(".ts(")[0] for line in said.splitlines() if not line.startswith(" ")}
    assert faulty == set(spoilt), said


def test_links_and_data_sources_lead_to_what_is_provisioned():
    sources = yaml.safe_load((FOLDER / "provisioning/datasources/axislife.yaml").read_text())["datasources"]
    uids = {source["uid"] for source in sources}
    dashboards = [json.loads(text) for text in DASHBOARDS.values()]
    for dashboard in dashboards:
        assert dashboard["templating"]["list"][0]["current"]["value"] in uids
    linked = {text.partition("?")[0] for whole in DASHBOARDS.values() for text in whole.split('"/d/')[1:]}
    assert linked and linked <= {dashboard["uid"] for dashboard in dashboards}
    (group,) = yaml.safe_load((FOLDER / "provisioning/alerting/axislife.yaml").read_text())["groups"]
    assert {rule["data"][0]["datasourceUid"] for rule in group["rules"]} <= uids
