"""The counters and histograms behind `/metrics`. Each is raised in the transaction of its event."""

import math
from collections import defaultdict
from dataclasses import dataclass

import sqlalchemy as sa

from app.store.tables import tallies

ENDS, FAILURES, RESTARTS, WEBHOOK_ATTEMPTS = "ends", "failures", "restarts", "webhook_attempts"
SUM = "sum"

_ADD = sa.text(
    "INSERT INTO tallies (name, label, total) VALUES (:name, :label, :amount) "
    "ON CONFLICT (name, label) DO UPDATE SET total = tallies.total + excluded.total"
)


@dataclass(frozen=True)
class Histogram:
    """Counts each observation under the first bound that it does not exceed."""

    name: str
    bounds: tuple[float, ...]

    def observe(self, connection: sa.Connection, value: float) -> None:
        # The sum comes first, so that all writers lock the rows in one order.
        add(connection, self.name, SUM, value)
        add(connection, self.name, str(next(bound for bound in self.bounds if value <= bound)))


SOLVE_S = Histogram("solve_s", (0.1, 0.5, 1, 2.5, 5, 10, 30, 65, 120, 300, 900, 1800, math.inf))
GAP = Histogram("gap", (0, 0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.5, math.inf))


def add(connection: sa.Connection, name: str, label: str = "", amount: float = 1.0) -> None:
    connection.execute(_ADD, {"name": name, "label": label, "amount": amount})


def read(connection: sa.Connection) -> dict[str, dict[str, float]]:
    """Returns the totals by name, then by label. A name that was never counted gives an empty mapping."""
    totals: dict[str, dict[str, float]] = defaultdict(dict)
    for row in connection.execute(sa.select(tallies)):
        totals[row.name][row.label] = row.total
    return totals
