"""Reads layers through GDAL, with every driver but two taken away."""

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

from app.formats.coordinates import NAME_THE_CRS
from app.formats.errors import UnreadableFile, quoted
from app.formats.features import Feature, Layer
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
    about, keys, shapes, columns = pyogrio.raw.read(
        path, layer=name, force_2d=True, return_fids=True, datetime_as_string=True
    )
    crs = options.crs or about["crs"]
    if len(keys) and (not crs or "Undefined " in crs[:30]):
        missing = "no coordinate system" if name else "no .prj file that names its coordinate system"
        raise UnreadableFile(f"The {label} has {missing}. {NAME_THE_CRS}", parameter="crs")
    table: dict[str, list[Any]] = {
        heading: column.tolist() for heading, column in zip(about["fields"], columns, strict=True)
    }
    if name and (key_column := pyogrio.read_info(path, layer=name)["fid_column"]):
        table.setdefault(key_column, keys.tolist())
    layer = []
    for row, shape in enumerate(shapely.from_wkb(shapes, on_invalid="fix")):
        attributes = {heading: column[row] for heading, column in table.items() if _is_value(column[row])}
        layer.append(
            Feature(f"feature {row + 1} of {label}", [] if shape is None else [shape], crs, attributes)
        )
    return layer


def layer_label(name: str) -> str:
    return f"layer {quoted(name)}"


def _is_value(value: object) -> bool:
    return not isinstance(value, bytes) and not (isinstance(value, float) and math.isnan(value))
