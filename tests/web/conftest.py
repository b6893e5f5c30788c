import pytest

from tests.web.browser import chromium, page  # noqa: F401
from tests.web.site import serving


@pytest.fixture
def site(tmp_path):
    with serving(tmp_path) as site:
        yield site
