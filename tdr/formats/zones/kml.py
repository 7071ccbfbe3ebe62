"""KML, and KMZ, which is KML in a zip file."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException, sax

from tdr.formats.limits import MB, MOST_BYTES
from tdr.formats.zones.collector import ZoneCollector, ZoneProperties, text_of
from tdr.language import phrase
from tdr.model import InputError

_MOST_ELEMENTS = 500_000
_SHAPES = "Polygon", "LinearRing", "LineString", "Point", "Model", "Track", "MultiTrack"
_UNZIPPING = zipfile.BadZipFile, zlib.error, lzma.LZMAError, ValueError, RuntimeError, OSError, EOFError, OverflowError


def unzipped(data: bytes) -> list[bytes]:
    """Returns the KML files of a KMZ."""
    files, room = [], MOST_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                if room >= 0 and member.filename.lower().endswith(".kml") and "__MACOSX" not in member.filename:
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise zipfile.BadZipFile  # other methods cannot be unpacked a little at a time
                    with archive.open(member) as packed:
                        files.append(packed.read(room + 1))
                    room -= len(files[-1])
    except _UNZIPPING:
        raise InputError(phrase("The KMZ file is damaged or has a password. Export it again.")) from None
    if room < 0:
        raise InputError(
            phrase(
                "The KMZ file unpacks to more than {mb} MB. Keep only the zones near the places.", mb=MOST_BYTES // MB
            )
        )
    return files


def read_kml(text: str, found: ZoneCollector) -> None:
    root = _parsed(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(phrase("The file is XML, but not KML. Export the zones as KML or GeoJSON."))
    found.needs_degrees("KML")
    for feature in _outermost(root, ("Placemark", "NetworkLink", "GroundOverlay")):
        terms = found.named(feature.findtext("name"), feature.get("id"))
        if feature.tag == "NetworkLink":
            found.warnings.append(
                phrase(
                    '"{name}" is a link to another file, which was not followed. Import that file too.', name=terms.name
                )
            )
            continue
        if description := text_of(re.sub(r"<[^<>]*>|\s+", " ", feature.findtext("description", "")[:5000])):
            terms = terms.with_remark(phrase("Its description was not interpreted: {text}", text=description))
        terms = terms.with_remark(
            phrase("KML has no standard limits, so it is taken to apply at all heights and times.")
        )
        shapes = list(_outermost(feature, _SHAPES))
        if not shapes:
            found.no_area(terms)
        for shape in shapes:
            _read_shape(shape, terms, found)


def _read_shape(shape: Element, terms: ZoneProperties, found: ZoneCollector) -> None:
    if shape.tag == "Polygon":
        outer, inner = (
            [_positions(ring) for ring in shape.iterfind(f"{side}BoundaryIs/LinearRing")] for side in ("outer", "inner")
        )
        if len(outer) != 1:
            raise terms.damaged()
        found.polygon(terms, outer + inner)
        return
    line = _positions(shape)
    if shape.tag == "LinearRing":
        found.polygon(terms, [line])
    elif len(line) > 3 and line[0][:2] == line[-1][:2]:  # as Google Earth saves a circle
        found.polygon(terms.with_remark(phrase("It is a closed line, which was read as an outline.")), [line])
    else:
        found.no_area(terms)


def _positions(shape: Element) -> list[list[str]]:
    text = ",".join(part.strip() for part in shape.findtext("coordinates", "").split(","))
    positions = [position.split(",") for position in text.split()]
    return [position if len(position) <= 3 else [] for position in positions]  # run together: reported as damage


def _outermost(root: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        if element.tag in tags:
            yield element
        else:
            waiting.extend(reversed(element))


class _Tree(ContentHandler):
    """Builds the elements without their prefixes. ElementTree's parser would refuse a prefix that is not declared."""

    def __init__(self) -> None:
        super().__init__()
        self.builder, self._count = TreeBuilder(), 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._count += 1
        if self._count > _MOST_ELEMENTS:
            raise InputError(phrase("The KML file has too many parts. Keep only the zones near the places."))
        self.builder.start(name.rpartition(":")[2], dict(attrs.items()))

    def endElement(self, name: str) -> None:
        self.builder.end(name.rpartition(":")[2])

    def characters(self, content: str) -> None:
        self.builder.data(content)


def _parsed(text: str) -> Element:
    tree = _Tree()
    try:
        sax.parse(io.StringIO(text), tree, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            phrase("The file has a DOCTYPE, which KML never needs. Remove it, or export the file again.")
        ) from None
    except SAXParseException as error:
        raise damaged_at(error.getLineNumber() or 1) from None
    return tree.builder.close()


def damaged_at(line: int) -> InputError:
    return InputError(phrase("The zone file is damaged at line {line}. Export it again.", line=line))
