import pytest
from web.web_support import serving

from songglm_hf.web.server import make_app


@pytest.fixture(scope="module")
def address(compose):
    """The page with the bundled weights, on loopback."""
    with serving(make_app(compose, local_only=True)) as served_at:
        yield served_at
