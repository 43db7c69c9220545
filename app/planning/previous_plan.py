"""The plan that a replan starts from, and how the new plan differs from it."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest

from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.result import Change, Route
from solver import Plan, Stop


@dataclass(frozen=True)
class PreviousPlan:
    """What is left of the parent's plan. It is stored as JSON, so its keys must stay."""

    routes: dict[str, list[tuple[str, float]]]
    """By harvester id, the work that remains: field ids, each with its share of the whole field."""
    move_penalty_s: float
    keep: bool = False
    """Return this plan, with no search. The caller must ensure that it keeps the request's rules."""

    def as_plan(self, fields: list[CropField], harvesters: list[Harvester]) -> Plan:
        """The solver's form of it, without the fields and harvesters that are gone."""
        rows = {field.id: row for row, field in enumerate(fields)}
        routes = (self.routes.get(harvester.id, []) for harvester in harvesters)
        return Plan(
            tuple(tuple(Stop(rows[id_], share) for id_, share in route if id_ in rows) for route in routes)
        )

    def changes(self, request: ScheduleRequest, routes: list[Route]) -> list[Change]:
        """The moves, in the order of the request's fields. A field that nobody had is not a move."""
        before: dict[str, dict[str, None]] = defaultdict(dict)
        after: dict[str, dict[str, None]] = defaultdict(dict)
        for harvester_id, stops in self.routes.items():
            for field_id, _ in stops:
                before[field_id][harvester_id] = None
        for route in routes:
            for stop in route.stops:
                after[stop.field][route.harvester] = None
        return [
            change
            for field in request.fields
            if field.id in before
            for change in _moves(field.id, list(before[field.id]), list(after[field.id]))
        ]


def _moves(field_id: str, before: list[str], after: list[str]) -> list[Change]:
    """Pairs each harvester that loses the field with one that gains it, or else with its first holder."""
    losers = [harvester_id for harvester_id in before if harvester_id not in after]
    gainers = [harvester_id for harvester_id in after if harvester_id not in before]
    return [
        Change(field=field_id, from_=loser or before[0], to=gainer or next(iter(after), None))
        for loser, gainer in zip_longest(losers, gainers)
    ]
