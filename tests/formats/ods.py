"""Builds a small OpenDocument spreadsheet."""

from tests.formats.maps import zipped

_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)
COVERED = "<table:covered-table-cell/>"


def cell(shown, value=None, kind="float", more=""):
    name = "date-value" if kind == "date" else "value"
    stored = (
        'office:value-type="string"'
        if value is None
        else f'office:value-type="{kind}" office:{name}="{value}"'
    )
    return f"<table:table-cell {stored} {more}><text:p>{shown}</text:p></table:table-cell>"


def ods(*rows):
    lines = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    # LibreOffice writes a formatted sheet's empty rows too.
    lines += (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    body = f'<office:spreadsheet><table:table table:name="Felder">{lines}</table:table></office:spreadsheet>'
    content = (
        f"<office:document-content {_NAMESPACES}><office:body>{body}</office:body></office:document-content>"
    )
    return zipped({"mimetype": _TYPE, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def _row(number, name, latitude, area):
    return [
        cell(f"00{number}", number),
        cell(name),
        cell(f"{latitude}N", latitude),
        cell("93,63W", 93.625),
        area,
        cell("04.07.27", "2027-07-04", "date"),
        cell("25 %", 0.25, "percentage"),
    ]


FIELDS = ods(
    map(cell, ["id", "name", "lat", "lon", "area_ha", "ready_at", "share_done"]),
    _row(7, "Höhe", 41.5868, cell("20", 20, more='table:number-rows-spanned="2"')),
    _row(8, "东田", 41.59, COVERED),
    _row(9, "Mill", 41.6, cell("15,0 mu", 15)),
)
