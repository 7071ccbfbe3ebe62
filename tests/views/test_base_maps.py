import pytest

from tdr import InputError
from tdr.views.map.base_maps import BaseMap

SHANGHAI = (121.53, 31.18)


def test_only_gaode_is_shifted():
    ((lat, lon, north, east),) = BaseMap("gaode").data(SHANGHAI, SHANGHAI)["shifts"]
    assert (lat, lon, north, east) == pytest.approx((31.18, 121.53, -0.00212, 0.00433), abs=2e-5)
    assert BaseMap("osm").data(SHANGHAI, SHANGHAI)["shifts"] == []


def test_tianditu_needs_a_key_and_has_a_layer_of_names():
    assert BaseMap("tianditu").data(SHANGHAI, SHANGHAI) is None
    urls = BaseMap("tianditu", key="abc123").data(SHANGHAI, SHANGHAI)["urls"]
    assert [("vec_w" in url, "cva_w" in url, url[-9:]) for url in urls] == [(1, 0, "tk=abc123"), (0, 1, "tk=abc123")]


@pytest.mark.parametrize("address", ["tiles", "javascript:{z}{x}{y}", "http://a/{z}/{x}", "http://a/{z}/{x}/{y}/{key}"])
def test_an_address_that_leaflet_cannot_use_is_refused(address):
    with pytest.raises(InputError, match="Write the address"):
        BaseMap("custom", address=address)
