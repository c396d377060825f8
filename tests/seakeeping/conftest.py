import warnings

import pytest

import hydro_bem as hb


@pytest.fixture(autouse=True)
def unexpected_warnings_fail(request):
    if not request.node.get_closest_marker("filterwarnings"):
        warnings.simplefilter("error", hb.HydroBemWarning)
