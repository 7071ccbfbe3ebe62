import locale
import os
import tempfile
from pathlib import Path

import osmium
import pytest

from tdr.travel.roads.osm import osmium_io, reading
from tdr.travel.roads.osm.area import Box

ROAD = """<osm version="0.6"><node id="1" lat="1" lon="1"/><node id="2" lat="1" lon="1.01"/>
<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>"""


def ways_in(path):
    path.write_text(ROAD)
    return reading.read_extract(path, "roads", Box(0, 0, 2, 2)).way_ids


def test_the_index_on_disk_is_emptied_though_osmium_keeps_it_open():
    with osmium_io.node_index(on_disk=True) as index:
        osmium.index.create_map(index).set(1, osmium.osm.Location(1, 1))
        held = Path(os.fsdecode(index.partition(b",")[2])).open("rb")  # noqa: SIM115 (it outlives the block)
        assert os.fstat(held.fileno()).st_size > 0
    with held:
        assert os.fstat(held.fileno()).st_size == 0


def test_a_comma_in_the_temporary_folder_leaves_no_stray_index(tmp_path, monkeypatch):
    (folder := tmp_path / "Li, Wei").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(reading, "INDEX_IN_MEMORY_BYTES", 0)
    assert ways_in(tmp_path / "roads.osm") == [7]
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["Li, Wei", "roads.osm"]


@pytest.mark.parametrize("code_page", ["cp936", "cp1252"])
def test_windows_gets_names_in_its_code_page_or_else_the_contents(tmp_path, monkeypatch, code_page):
    monkeypatch.setattr(osmium_io, "ON_WINDOWS", True)
    monkeypatch.setattr(locale, "getencoding", lambda: code_page)
    if code_page == "cp1252":
        assert ways_in(tmp_path / "道路.osm") == [7]
    else:
        monkeypatch.setattr(osmium.io, "File", lambda name, form: name)
        assert osmium_io.input_file(tmp_path / "道路.osm", "osm").endswith("道路.osm".encode("gbk"))
