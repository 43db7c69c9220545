"""What a browser may do with the page."""

from urllib.parse import urlsplit


def page_headers(tile_url: str | None) -> dict[str, str]:
    policy = {
        "default-src": "'none'",
        "script-src": "'self'",
        "style-src": "'self'",
        "img-src": f"'self' {_origin(tile_url)}" if tile_url else "'self'",
        "connect-src": "'self'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": "'none'",
        # With no policy that may make one, no string can become markup.
        "require-trusted-types-for": "'script'",
        "trusted-types": "'none'",
    }
    return {
        "Content-Security-Policy": "; ".join(f"{name} {value}" for name, value in policy.items()),
        # Browsers keep the files but ask each time, so an upgrade never mixes old and new modules.
        "Cache-Control": "no-cache",
        "Cross-Origin-Resource-Policy": "same-origin",
        # Tile servers want to know which site is asking. They learn its origin and no more.
        "Referrer-Policy": "strict-origin-when-cross-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }


def _origin(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}"
