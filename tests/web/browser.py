"""A real Chromium, in which any script error or breach of the page's policy fails the test."""

import contextlib

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.machine import program

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def chromium():
    path = program("chromium")
    with (
        sync_playwright() as playwright,
        contextlib.closing(playwright.chromium.launch(executable_path=path)) as it,
    ):
        yield it


@pytest.fixture
def page(chromium):
    errors = []
    with contextlib.closing(chromium.new_context(viewport={"width": 1280, "height": 900})) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", errors.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        yield page
    assert not errors


def record(page, button, **fields):
    page.get_by_role("button", name=button).click()
    for label, text in fields.items():
        page.get_by_role("dialog").get_by_label(label).fill(text)
    page.get_by_role("button", name="Record", exact=True).click()


def poll(page):
    """What the page does every few seconds, now."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def fits(page, selector):
    """Whether nothing sticks out of these elements sideways."""
    return page.locator(selector).evaluate_all("all => all.every(it => it.scrollWidth <= it.clientWidth)")
