"""Parses XML with no entities and no namespaces."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.formats.errors import UnreadableFile
from app.formats.findings import Findings
from app.formats.text import decode, opening

_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?=[\s/>])", re.DOTALL)


def root_name(data: bytes) -> str | None:
    """None if this is not XML, and empty if no element starts near the beginning."""
    start = opening(data)
    if not re.match(r"<[?!A-Za-z_]", start):
        return None
    return next((tag[1] for tag in _FIRST_TAG.finditer(start) if tag[1]), "")


def parse_xml(data: bytes, findings: Findings, place: str | None = None) -> Element:
    try:
        root: Element = fromstring(decode(data, findings).strip("\0 \t\r\n"))
    except DefusedXmlException:
        cause = "The XML declares entities, which are never expanded. Remove its DOCTYPE."
        raise UnreadableFile(cause, place=place) from None
    except ParseError as error:
        raise UnreadableFile(f"The XML is damaged: {error}. Export it again.", place=place) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
