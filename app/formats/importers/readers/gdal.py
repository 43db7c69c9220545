"""Reads a Shapefile's or GeoPackage's layer through GDAL, with all its other drivers disabled."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from app.formats.importers.records import Feature, Layer
from app.formats.importers.report import UnreadableFile
from app.formats.options import ImportOptions

DRIVERS = {"ESRI Shapefile", "GPKG"}


@contextmanager
def workspace(label: str) -> Iterator[Path]:
    """An empty folder for GDAL to read in. What GDAL cannot read there is refused as damaged."""
    if others := set(pyogrio.list_drivers()) - DRIVERS:
        # Other drivers open the files and addresses that an upload names. Registering again drops them.
        pyogrio.set_gdal_config_options({"GDAL_SKIP": ",".join(others) + ",", "SHAPE_RESTORE_SHX": True})
        pyogrio.core._register_drivers()
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, warnings.catch_warnings(action="ignore"):
        try:
            yield Path(folder)
        # pyogrio raises UnboundLocalError for a coordinate system that is not UTF-8.
        except (DataSourceError, DataLayerError, ShapelyError, UnicodeError, LookupError, UnboundLocalError):
            raise damaged(label) from None


def damaged(label: str) -> UnreadableFile:
    return UnreadableFile(f"The {label} is damaged or cut short. Export and send it again.")


def read_layer(path: Path, label: str, options: ImportOptions, name: str, table: str | None = None) -> Layer:
    """`table` is which of a GeoPackage's to read. The features' `crs` is empty if the file names none."""
    metadata, row_ids, geometries, columns = pyogrio.raw.read(
        path, layer=table, force_2d=True, return_fids=True, datetime_as_string=True
    )
    crs = options.crs or metadata["crs"] or ""
    crs = "" if "Undefined " in crs[:30] else crs
    values: dict[str, list[Any]] = {
        heading: column.tolist() for heading, column in zip(metadata["fields"], columns, strict=True)
    }
    if table and (id_column := pyogrio.read_info(path, layer=table)["fid_column"]):
        values.setdefault(id_column, row_ids.tolist())
    layer = []
    for row, shape in enumerate(shapely.from_wkb(geometries, on_invalid="fix")):
        attributes = {heading: column[row] for heading, column in values.items() if _is_value(column[row])}
        shapes = [] if shape is None else [shape]
        layer.append(Feature(f"feature {row + 1} of {label}", shapes, crs, attributes, layer=name))
    return layer


def _is_value(value: object) -> bool:
    return not isinstance(value, bytes) and not (isinstance(value, float) and math.isnan(value))
