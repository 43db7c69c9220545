"""The operator's settings, read from `HARVEST_*` environment variables."""

import os
from typing import Literal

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
