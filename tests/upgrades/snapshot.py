"""Stores today's OpenAPI description as the one that later versions must honour: `make snapshot`."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.servers import Server
from tests.upgrades.openapi_changes import breaking_changes

SNAPSHOT = Path(__file__).with_name("openapi.json")


def main():
    with TemporaryDirectory() as folder, Server("sqlite:///harvest.db", folder, workers=0) as server:
        description = server.client.get("/openapi.json").raise_for_status().json()
    if SNAPSHOT.exists() and (changes := breaking_changes(json.loads(SNAPSHOT.read_bytes()), description)):
        sys.exit(
            "\n".join([*changes, f"These break clients. If they are meant, delete {SNAPSHOT.name} first."])
        )
    SNAPSHOT.write_text(json.dumps(description, indent=1) + "\n")
    print(f"Wrote {SNAPSHOT}")


if __name__ == "__main__":
    main()
