"""Installed away from the checkout, the product is whole."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support.machine import ROOT, free_port, program

SOURCES = ("shared_core", "firmware", "gateway")


def run(*command, **options):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def committed_copy(folder):
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = (program("git"), "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost")
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        run(*git, *words)
    return folder


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    [wheel] = folder.glob("*.whl")
    return wheel


def test_the_wheel_holds_every_file_of_the_three_packages(tmp_path):
    files = {
        path.relative_to(ROOT / name).as_posix()
        for name in SOURCES
        for path in (ROOT / name).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert files <= set(zipfile.ZipFile(built_wheel(tmp_path)).namelist())


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs(tmp_path, source):
    """The dependencies are this environment's, so that the test needs no network."""
    origin, site = tmp_path / "origin", tmp_path / "site"
    wanted = built_wheel(origin) if source == "wheel" else f"git+{committed_copy(origin).as_uri()}"
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, wanted)
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    places = "import axislife as a, axislife_node as n, axislife_core as c; print(a, n, c, sep='\\n')"
    assert all(str(site) in line for line in run(sys.executable, "-c", places, **away).splitlines())
    assert (site / "axislife/demo/plant.toml").exists()
    if source == "wheel":  # the demo takes most of a minute
        listen = f"127.0.0.1:{free_port()}"
        said = run(site / "bin/axislife", "demo", "--duration", "0", "--listen", listen, **away)
        assert "lubrication" in said.lower()
    run(site / "bin/axislife", "init", "--example", "router", "router.toml", **away)
    assert "HGH20CA" in run(site / "bin/axislife", "predict", "router.toml", **away)
