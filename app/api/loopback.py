"""Guards the open service against web pages, which a browser lets call 127.0.0.1."""

import ipaddress
import re

from starlette.datastructures import Headers

_HOST = re.compile(r"(?:\[(?P<ipv6>[^]]+)\]|(?P<name>[^:]+))(?::[0-9]+)?")


def foreign_fault(headers: Headers) -> str | None:
    """A foreign `Host` is a name pointed at this machine; a foreign `Origin` is another site's page."""
    fault = _find_fault(headers)
    return fault and (
        f"The service asks for no key yet, so {fault}. Create a key with `harvest keys create COOPERATIVE`, "
        "or, behind a proxy that guards it, set HARVEST_AUTH=off."
    )


def _find_fault(headers: Headers) -> str | None:
    host = headers.get("host", "localhost").lower()
    if not _is_loopback(host):
        return "the Host header must be localhost or a loopback address"
    if any(origin.lower() != f"http://{host}" for origin in headers.getlist("origin")):
        return "only its own pages may call it from a browser, and the Origin header names another"
    return None


def _is_loopback(host: str) -> bool:
    match = _HOST.fullmatch(host)
    if match is None:
        return False
    try:
        return (
            match["name"] == "localhost" or ipaddress.ip_address(match["ipv6"] or match["name"]).is_loopback
        )
    except ValueError:
        return False
