"""GeoPackage: every layer that has geometries."""

from app.formats.features import Layer
from app.formats.findings import Findings
from app.formats.options import ImportOptions


def is_geopackage(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0")


def read_geopackage(data: bytes, options: ImportOptions, findings: Findings, source: str = "") -> list[Layer]:
    import pyogrio

    from app.formats import gdal

    layers = []
    with gdal.workspace(f"GeoPackage{source}") as folder:
        path = folder / "upload.gpkg"
        path.write_bytes(data)
        for name, geometry_type in pyogrio.list_layers(path):
            label = gdal.layer_label(name) + source
            if geometry_type is None:
                findings.warn("layer_left_out", f"The {label} has no geometries, and is left out.")
            else:
                layers.append(gdal.read_layer(path, label, options, name))
    return layers
