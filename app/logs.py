"""One log format for the API and the workers, on standard error."""

import logging


def configure_logs() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("app").setLevel(logging.INFO)
    logging.getLogger("dbos").setLevel(logging.WARNING)
