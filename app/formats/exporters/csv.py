"""Writes a plan's stops as CSV, with text escaped so that no spreadsheet runs it as a formula."""

import csv
import io
import re

from app.formats.exporters.plan_tables import PlanTables, Value

# East Asian spreadsheets also take the full-width forms.
_SIGN = "[-=+@\uff0d\uff1d\uff0b\uff20]"
_FORMULA_START = re.compile(rf"[\t\r\n]|[\s\x00-\x1f]*{_SIGN}")
# Where the list separator is a semicolon, Excel begins a new cell here in spite of our quotes.
_INNER_FORMULA = re.compile(rf'(?<=[;\r\n])(?=[ \t"]*{_SIGN})')


def write_csv(tables: PlanTables) -> bytes:
    table, text = tables.stops(), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.columns)
    writer.writerows(map(_escape_formulas, row) for row in table.rows)
    # Without the byte-order mark Excel assumes the system's code page.
    return text.getvalue().encode("utf-8-sig")


def looks_like_formula(text: str) -> bool:
    return _FORMULA_START.match(text) is not None


def _escape_formulas(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    return ("'" if looks_like_formula(value) else "") + _INNER_FORMULA.sub("'", value)
