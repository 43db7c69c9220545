"""Tables of fields and of harvesters, as CSV or XLSX, the way people save them."""

from app.formats.tables.fields import read_field_table
from app.formats.tables.harvesters import read_harvester_table

__all__ = ["read_field_table", "read_harvester_table"]
