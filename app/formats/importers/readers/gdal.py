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

from app.formats.importers.coordinates import NAME_THE_CRS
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
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            yield Path(folder)
        # pyogrio raises UnboundLocalError for a coordinate system that is not UTF-8.
        except (DataSourceError, DataLayerError, ShapelyError, UnicodeError, LookupError, UnboundLocalError):
            raise damaged(label) from None


def damaged(label: str) -> UnreadableFile:
    return UnreadableFile(f"The {label} is damaged or cut short. Export and send it again.")


def read_layer(path: Path, label: str, options: ImportOptions, name: str | None = None) -> Layer:
    metadata, row_ids, shapes, columns = pyogrio.raw.read(
        path, layer=name, force_2d=True, return_fids=True, datetime_as_string=True
    )
    crs = options.crs or metadata["crs"]
    if len(row_ids) and (not crs or "Undefined " in crs[:30]):
        missing = "no coordinate system" if name else "no .prj file that names its coordinate system"
        raise UnreadableFile(f"The {label} has {missing}. {NAME_THE_CRS}", parameter="crs")
    table: dict[str, list[Any]] = {
        heading: column.tolist() for heading, column in zip(metadata["fields"], columns, strict=True)
    }
    if name and (id_column := pyogrio.read_info(path, layer=name)["fid_column"]):
        table.setdefault(id_column, row_ids.tolist())
    layer = []
    for row, shape in enumerate(shapely.from_wkb(shapes, on_invalid="fix")):
        attributes = {heading: column[row] for heading, column in table.items() if _is_value(column[row])}
        layer.append(
            Feature(f"feature {row + 1} of {label}", [] if shape is None else [shape], crs, attributes)
        )
    return layer


def _is_value(value: object) -> bool:
    return not isinstance(value, bytes) and not (isinstance(value, float) and math.isnan(value))
