"""Library functions that read a CSV or XLSX table in this process. Use the sandbox for untrusted files."""

from app.formats.importers.pipeline import import_items
from app.formats.importers.readers import read_table_file
from app.formats.importers.registry import FIELDS, HARVESTERS
from app.formats.options import ImportOptions
from app.schemas.imports import ImportedFields, ImportedHarvesters

__all__ = ["read_field_table", "read_harvester_table"]


def read_field_table(data: bytes, options: ImportOptions) -> ImportedFields:
    """Reads one field from each row. Raises `InvalidInput` with all that is wrong."""
    return import_items(FIELDS, data, options, read_table_file)


def read_harvester_table(data: bytes, options: ImportOptions) -> ImportedHarvesters:
    """Reads one harvester from each row. Raises `InvalidInput` with all that is wrong."""
    return import_items(HARVESTERS, data, options, read_table_file)
