"""The operator's settings, read from `HARVEST_*` environment variables."""

import os
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HARVEST_", env_ignore_empty=True, frozen=True)

    database_url: str = Field(default="sqlite:///harvest.db", repr=False)
    auth: Literal["auto", "off"] = "auto"
    solver_threads: int = Field(default_factory=usable_cores, ge=1)
    osrm_url: str | None = Field(default=None, repr=False)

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

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, url: str) -> str:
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
