"""The cache never gives code that is old, damaged or another account's."""

import os

import pytest

from axislife.cache import cached


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "source").write_text("one")
    assert cached("code", [tmp_path / "source"], 1, lambda: b"first") == b"first"
    return tmp_path


def again(folder, settings=1):
    return cached("code", [folder / "source"], settings, lambda: b"second")


def test_it_is_made_again_only_after_a_change(folder):
    assert again(folder) == b"first"
    (folder / "source").write_text("two")
    assert again(folder) == b"second"


def test_other_settings_make_it_again(folder):
    assert again(folder, 2) == b"second"


def test_one_wrong_byte_makes_it_again(folder):
    file = folder / "axislife" / "code"
    file.write_bytes(file.read_bytes().replace(b"first", b"firsT"))
    assert again(folder) == b"second"


def test_another_accounts_file_is_not_run(folder, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert again(folder) == b"second"


def test_the_working_folder_is_never_the_cache(folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", ".")
    assert again(folder) == b"second"
