"""Results on disk, one JSON file a section, so that a page can be rendered without running anything."""

import json
import os
import platform
import re
import subprocess
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "benchmarks/results"
DOCS = ROOT / "docs"

Row = dict[str, Any]


@dataclass
class Results:
    about: dict[str, Any] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)

    def where(self, **wanted: object) -> list[Row]:
        return [row for row in self.rows if all(row.get(key) == value for key, value in wanted.items())]

    def distinct(self, key: str) -> list[Any]:
        return list(dict.fromkeys(row[key] for row in self.rows))


def load(folder: Path, section: str) -> Results:
    """Empty if the section has never run."""
    path = folder / f"{section}.json"
    return Results(**json.loads(path.read_text())) if path.exists() else Results()


def save(folder: Path, section: str, results: Results) -> None:
    rows = ",\n".join(json.dumps(row, separators=(",", ":")) for row in results.rows)
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{section}.draft"
    draft.write_text(f'{{"about": {json.dumps(results.about)}, "rows": [\n{rows}\n]}}\n')
    draft.replace(folder / f"{section}.json")


def circumstances(**settings: object) -> dict[str, Any]:
    """The commit ends in + if the product's source had changes on top of it."""
    commit = _git("rev-parse", "--short", "HEAD") or "unknown"
    return {
        "commit": commit + ("+" if _git("status", "--porcelain", "--", "app", "solver") else ""),
        "date": datetime.now(UTC).date().isoformat(),
        "hardware": f"{_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        **settings,
    }


def _git(*arguments: str) -> str:
    try:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    except FileNotFoundError:
        return ""


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", description.read_text()) if description.exists() else None
    return named[1] if named else platform.machine()
