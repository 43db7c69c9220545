"""Reads the parcels of a Telepac export, the French subsidy declaration.

The farmer's own details in it are not read.
"""

from xml.etree.ElementTree import Element

from app.formats.importers.readers.decoding import read_xml
from app.formats.importers.readers.gml import read_geometry
from app.formats.importers.records import Feature, Layer
from app.formats.importers.report import Report
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions

ROOTS = ("producteurs", "producteur")

# The file names no system. Each department has its legal one, and starts its communes' codes.
_LAMBERT_93 = "EPSG:2154"
_OVERSEAS = {
    "971": "EPSG:5490",
    "972": "EPSG:5490",
    "973": "EPSG:2972",
    "974": "EPSG:2975",
    "976": "EPSG:4471",
}


def read_telepac(data: bytes, options: ImportOptions, report: Report, source: str = "") -> list[Layer]:
    """A block (îlot) is only the outline of its parcels, so it counts where it has none."""
    layer = []
    for block in read_xml(data, options, report).iter("ilot"):
        for parcel in block.findall(".//parcelle") or [block]:
            layer.append(_feature(block, parcel, options, report, source))
    return [layer]


def _feature(block: Element, parcel: Element, options: ImportOptions, report: Report, source: str) -> Feature:
    description = parcel.find("descriptif-parcelle")
    numbers = (block.get("numero-ilot"), None if description is None else description.get("numero-parcelle"))
    own_id = ".".join(filter(None, map(as_text, numbers)))
    place, commune = (
        f"{'îlot' if parcel is block else 'parcelle'} {own_id}{source}",
        as_text(block.findtext("commune")),
    )
    holder = parcel.find("geometrie")
    shapes, crs = ([], None) if holder is None else read_geometry(holder, place, report)
    attributes = {
        "id": own_id,
        "crop": as_text(parcel.findtext("descriptif-parcelle/culture-principale/code-culture")),
        "precision": as_text(parcel.findtext("descriptif-parcelle/culture-principale/precision")),
        "commune": commune,
        "surface-admissible": as_text(parcel.findtext("surface-admissible")),
    }
    crs = options.crs or crs or _OVERSEAS.get((commune or "")[:3], _LAMBERT_93)
    return Feature(place, shapes, crs, attributes, layer="parcelles")
