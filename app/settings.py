"""The operator's settings, read from `HARVEST_*` environment variables."""

import base64
import os
import re
from typing import Annotated, Literal
from urllib.parse import unquote, urlsplit

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

HOST_AND_PORT = re.compile(
    r"(?P<host>[a-z0-9_][a-z0-9._-]{0,252}|\[[0-9a-f:.]{2,45}\])(?::(?P<port>[1-9][0-9]{0,4}))?",
    re.ASCII | re.IGNORECASE,
)
# The origin goes into the page's content security policy, which knows no other kind of host.
_TILE_URL = re.compile(
    r"https?://[a-z0-9-]+(\.[a-z0-9-]+)*(:[0-9]{1,5})?/([^\s{}#]|\{[zxy]\})+", re.ASCII | re.IGNORECASE
)

NEW_SECRET_ADVICE = (
    'make one with: python -c "import base64, os; print(base64.b64encode(os.urandom(32)).decode())"'
)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def webhook_key(secret: str) -> bytes:
    """The bytes that sign webhooks. Empty if the secret is not base64."""
    try:
        return base64.b64decode(secret.removeprefix("whsec_") + "==")
    except ValueError:
        return b""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HARVEST_", env_ignore_empty=True, frozen=True)

    database_url: str = Field(default="sqlite:///harvest.db", repr=False)
    auth: Literal["auto", "required", "off"] = "auto"
    solver_threads: int = Field(default_factory=usable_cores, ge=1)
    osrm_url: str | None = Field(default=None, repr=False)
    webhook_hosts: Annotated[frozenset[str], NoDecode] = frozenset()
    webhook_secret: str | None = Field(default=None, repr=False)
    retention_days: float | None = Field(default=None, gt=0, le=36_500)
    log_format: Literal["auto", "json", "text"] = "auto"
    tile_url: str | None = None
    tile_attribution: str = ""

    @property
    def secrets(self) -> list[str]:
        """The values that logs must mask."""
        password = re.match(r"[^/]*//[^:/@]*:(.*)@", self.database_url)
        passwords = [password[1], unquote(password[1])] if password else []
        return [*passwords, (self.webhook_secret or "").removeprefix("whsec_")]

    @property
    def sqlite_path(self) -> str | None:
        """The database file, or None on Postgres."""
        is_sqlite = self.database_url.startswith("sqlite")
        return unquote(self.database_url.removeprefix("sqlite:///").partition("?")[0]) if is_sqlite else None

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, hosts: object) -> object:
        if not isinstance(hosts, str):
            return hosts
        entries = hosts.lower().replace(",", " ").split()
        for entry in entries:
            match = HOST_AND_PORT.fullmatch(entry)
            if match is None or int(match["port"] or 0) > 65535:
                raise ValueError(
                    "list hosts with no scheme, path or wildcard, such as dispatch.example.org,10.0.0.7:8443"
                )
        return entries

    @field_validator("webhook_secret")
    @classmethod
    def _check_webhook_secret(cls, secret: str | None) -> str | None:
        if secret is None:
            return None
        secret = secret.strip()
        if not webhook_key(secret):
            raise ValueError(f"it must be base64; {NEW_SECRET_ADVICE}")
        return secret

    @field_validator("osrm_url")
    @classmethod
    def _check_osrm_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        advice = "give the server's address with no query, such as http://127.0.0.1:5000"
        try:
            parts = urlsplit(url := url.strip())
            is_address = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            raise ValueError(advice) from None
        if not is_address or not url.isprintable() or set(url) & set(" ?#"):
            raise ValueError(advice)
        return url

    @field_validator("tile_url")
    @classmethod
    def _check_tile_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if not _TILE_URL.fullmatch(url := url.strip()) or not all(
            part in url for part in ("{z}", "{x}", "{y}")
        ):
            raise ValueError(
                "give one host with no password, and no placeholders but {z}, {x} and {y}, "
                "such as https://tiles.example.org/{z}/{x}/{y}.png"
            )
        return url

    @field_validator("database_url")
    @classmethod
    def _check_database_url(cls, url: str) -> str:
        scheme, _, rest = url.partition("://")
        if scheme in ("postgres", "postgresql", "postgresql+psycopg"):
            _, colon, port = rest.rpartition("@")[2].split("/")[0].split("?")[0].split("]")[-1].partition(":")
            if colon and not port.isdecimal():
                raise ValueError("the port after the host must be a number")
            return f"postgresql+psycopg://{rest}"
        if scheme != "sqlite" or not rest.startswith("/"):
            raise ValueError("use sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE")
        if rest in ("/", "/:memory:"):
            raise ValueError("the API and the workers share a file, so name one: sqlite:///harvest.db")
        return url
