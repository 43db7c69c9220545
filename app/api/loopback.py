"""Guards the open service against web pages, which a browser lets call 127.0.0.1."""

import ipaddress
import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.problems import problem

_HOST = re.compile(r"(?:\[(?P<ipv6>[^]]+)\]|(?P<name>[^:]+))(?::[0-9]+)?")


class LoopbackOnly:
    """A foreign `Host` is a name pointed at this machine; a foreign `Origin` is another site's page."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        fault = _find_fault(Headers(scope=scope)) if scope["type"] == "http" else None
        if fault is None:
            await self._app(scope, receive, send)
            return
        detail = (
            f"The service asks for no key, so {fault}. Behind a proxy that guards it, set HARVEST_AUTH=off."
        )
        await problem(403, detail)(scope, receive, send)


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
