"""Serves the page, its files and its example, under a strict content security policy."""

import hashlib
import json
from pathlib import Path
from urllib.parse import urlsplit

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from app.settings import Settings

_STATIC = Path(__file__).with_name("static")
# The system's own table is not used: on some it calls a script text/plain, which browsers refuse to run.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


def page_routes(settings: Settings) -> list[Route]:
    headers = page_headers(settings.tile_url)
    tiles = (
        {"url": settings.tile_url, "attribution": settings.tile_attribution} if settings.tile_url else None
    )
    page_settings = json.dumps({"tiles": tiles}).encode()
    # A requested name is only looked up in this table, so it cannot reach another file.
    files = {path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*")}
    files = {name: path for name, path in files.items() if path.suffix in _MEDIA_TYPES}
    index = files.pop("index.html")
    files["example.json"] = _example()

    def answer(request: Request, content: bytes, suffix: str) -> Response:
        tag = f'"{hashlib.sha256(content).hexdigest()[:32]}"'
        if tag in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers | {"ETag": tag})
        return Response(content, media_type=_MEDIA_TYPES[suffix], headers=headers | {"ETag": tag})

    async def page(request: Request) -> Response:
        return answer(request, index.read_bytes(), index.suffix)

    async def static_file(request: Request) -> Response:
        name = request.path_params["name"]
        if name == "settings.json":
            return answer(request, page_settings, ".json")
        if name not in files:
            raise HTTPException(404)
        return answer(request, files[name].read_bytes(), files[name].suffix)

    return [Route("/", page), Route("/static/{name:path}", static_file)]


def _example() -> Path:
    """A wheel has the examples inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    return folder / "week.json"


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
        # With Trusted Types required and no policy allowed, no string can become markup.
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
