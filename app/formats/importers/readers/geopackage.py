"""Reads every layer of a GeoPackage that has geometries."""

from app.formats.importers.records import Layer
from app.formats.importers.report import Report, quoted
from app.formats.options import ImportOptions


def is_geopackage(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0")


def read_geopackage(data: bytes, options: ImportOptions, report: Report, source: str = "") -> list[Layer]:
    import pyogrio

    from app.formats.importers.readers import gdal

    layers = []
    with gdal.workspace(f"GeoPackage{source}") as folder:
        path = folder / "upload.gpkg"
        path.write_bytes(data)
        for name, geometry_type in pyogrio.list_layers(path):
            label = f"layer {quoted(name)}{source}"
            if geometry_type is None:
                report.warn("layer_left_out", f"The {label} has no geometries, and is left out.")
            else:
                layers.append(gdal.read_layer(path, label, options, name, table=name))
    return layers
