"""The `result` of a schedule: the routes, their times, and the figures of the whole plan."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from app.schemas.request import Algorithm, Objective

Reason = Literal["too_narrow", "crop", "not_allowed", "unreachable", "no_time"]
StoppedBy = Literal["time_limit", "max_evaluations", "cancelled", "optimal", "target_gap", "unchanged"]
DateTime = Annotated[str | None, WithJsonSchema({"type": "string", "format": "date-time"})]


def _is_absent(value: object) -> bool:
    return value is None


class ResponsePart(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Stop(ResponsePart):
    """One visit to a field. Points in time are seconds from the plan's start."""

    field: str
    """The field's id."""
    arrival_s: float
    """When the harvester reaches the field."""
    start_s: float
    """When its setup begins."""
    end_s: float
    """When it drives on."""
    arrival_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`arrival_s` as a time in the calendar's zone. Absent without a calendar."""
    start_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`start_s` as a time in the calendar's zone. Absent without a calendar."""
    end_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`end_s` as a time in the calendar's zone. Absent without a calendar."""
    share: float
    """The part of the field that is cut in this visit."""
    late_s: float
    """How long after the field was due the visit ends; 0 for a field with no due time."""


class Route(ResponsePart):
    """One harvester's work. `travel_s`, `harvest_s` and `wait_s` add up to `completion_s`."""

    harvester: str
    """The harvester's id."""
    completion_s: float
    """When it has reached its end; 0 if it never leaves."""
    completion_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`completion_s` as a time in the calendar's zone. Absent without a calendar."""
    travel_s: float
    """Its time on the way."""
    harvest_s: float
    """Its time in fields, setup included."""
    wait_s: float
    """The time in which it neither drives nor works."""
    distance_m: float
    """How far it drives outside the fields."""
    area_ha: float
    """The area that it cuts. A field that has only a measured time adds nothing."""
    stops: list[Stop]
    """Its visits, in driving order."""


class Unassigned(ResponsePart):
    """A field that stays standing: one that is on no route, or the rest of a part-cut one."""

    field: str
    """The field's id."""
    share: float | None = None
    """The part of the whole field that stays standing. A result stored by version 0.1.0 lacks it."""
    reason: Reason | Literal["not_planned"]
    """The rule that rules out the last harvester. `too_narrow`: no header fits. `crop`: none of those can cut
    the crop. `not_allowed`: none of those is allowed. `unreachable`: roads are missing. `no_time`: it fits
    before nobody's `available_until`, or only in part. `not_planned`: a plan that was sent for
    evaluation omits it."""
    detail: str
    """The cause and the fix, for people."""


class Shortfall(ResponsePart):
    """How much stays standing of the fields that some harvester could cut."""

    left_out: float
    """As `options.when_short` counts it: the sum of the priorities, or of priority times hectares."""
    lower_bound: float | None
    """No plan leaves less. Null for a plan that was sent for evaluation."""
    gap: float | None
    """1 minus the bound's share of `left_out`. At 0, this is the most that can be saved."""


class Change(ResponsePart):
    """A field that a replan takes from one harvester, in whole or in part."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    field: str
    """The field's id."""
    from_: str = Field(validation_alias="from", serialization_alias="from")
    """The harvester that had it."""
    to: str | None
    """The harvester that gets it; null if it is now left out."""


class PlanWarning(ResponsePart):
    """Something that did not stop the plan, but deserves a look."""

    code: str
    """The kind of warning, for programs."""
    detail: str
    """The cause and the fix, for people."""
    pointer: str | None = None
    """The place in the request, as a JSON Pointer fragment, if it has one."""


class SolverReport(ResponsePart):
    """How the search went."""

    algorithm: Algorithm
    """The algorithm that ran."""
    seed: int
    """The seed that it used."""
    evaluations: int
    """How many candidate plans it scored."""
    runtime_s: float
    """The time from the job's start until the search gave this plan, without fetching roads."""
    stopped_by: StoppedBy | None
    """Why the search ended; null while it runs. `unchanged`: a replan kept its parent's plan."""
    history: list[tuple[float, float]]
    """The improvements as pairs of runtime and objective, both in seconds, thinned to a few hundred."""


class Baseline(ResponsePart):
    """The plan in which whoever is free goes to the nearest ripe field, for comparison."""

    objective_s: float
    """Its objective, in the terms of `lower_bound_s`."""
    finish_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`objective_s` as a time in the calendar's zone. Absent without a calendar, and for `total_time`."""
    saving: float
    """1 minus this result's share of that objective, in working time. It can be below 0, as that plan ignores
    due times."""


class ResultSummary(ResponsePart):
    """A plan's figures, without its routes."""

    objective: Objective
    """What was minimised."""
    makespan_s: float
    """When the last harvester has reached its end."""
    finish_at: DateTime = Field(default=None, exclude_if=_is_absent)
    """`makespan_s` as a time in the calendar's zone. Absent without a calendar."""
    total_time_s: float
    """The sum of all driving and field time."""
    distance_m: float
    """How far the fleet drives outside the fields."""
    spread_s: float
    """The time between the first and the last return, among the harvesters that work."""
    mean_standing_s: float | None = None
    """The time from ripeness, or second 0, to the end of cutting, averaged over the hectares cut. A field
    with no area counts as 1 ha. A result stored by version 0.1.0 lacks it."""
    lower_bound_s: float | None
    """No plan that cuts as much of the same fields has a smaller objective."""
    gap: float | None
    """1 minus the bound's share of the objective, in working time. The best plan is at most this much
    shorter."""
    baseline: Baseline | None = None
    """What this plan saves. Null while the job runs, if the two plans leave different shares standing, or
    if the comparison would take too much of the time limit."""
    unassigned: list[Unassigned]
    """The fields that are left out or part cut, in the request's order."""
    shortfall: Shortfall | None = None
    """Null when nothing that could be cut is left out."""
    warnings: list[PlanWarning]
    """What looks wrong in the request, or went less well than asked."""
    solver: SolverReport | None
    """The search that found this plan; null for a plan that was sent for evaluation."""

    @property
    def objective_s(self) -> float:
        return self.makespan_s if self.objective == "makespan" else self.total_time_s


class Result(ResultSummary):
    """A plan: each harvester's route, and the figures of the whole."""

    routes: list[Route]
    """One for each harvester, in the request's order."""
    changes: list[Change] | None = Field(default=None, exclude_if=_is_absent)
    """The fields that a replan moved. Absent from any other plan."""
