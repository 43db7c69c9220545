"""Which addresses a webhook may go to."""

import re

from app.settings import HOST_AND_PORT, Settings

# Parsers disagree on user names, backslashes, escapes and other scripts in a host, so none of them passes.
_URL = re.compile(
    rf"(?P<scheme>https?)://{HOST_AND_PORT.pattern}(?:[/?#][^\x00-\x20\x7f]*)?", HOST_AND_PORT.flags
)


def destination_of(url: str) -> str | None:
    """The `host:port` that a well-formed address leads to."""
    match = _URL.fullmatch(url)
    if match is None:
        return None
    port = int(match["port"] or (443 if match["scheme"].lower() == "https" else 80))
    return f"{match['host'].lower()}:{port}" if port <= 65535 else None


def callback_fault(url: str, settings: Settings) -> str | None:
    """Why this address is refused, if it is. Its path and query may be secret, so they are not quoted."""
    if not (settings.webhook_hosts and settings.webhook_secret):
        return (
            "This service sends no webhooks. Leave out callback_url, or have the operator set "
            "HARVEST_WEBHOOK_HOSTS and HARVEST_WEBHOOK_SECRET."
        )
    destination = destination_of(url)
    if destination is None:
        return (
            "callback_url must look like https://dispatch.example.org/hooks/harvest: http or https, "
            "a host in ASCII, and no user name, password or spaces."
        )
    if settings.webhook_hosts.isdisjoint({destination, destination.rpartition(":")[0]}):
        return (
            f"callback_url leads to {destination}, where this service may not send webhooks. "
            "Use another address, or have the operator add it to HARVEST_WEBHOOK_HOSTS."
        )
    return None
