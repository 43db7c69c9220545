"""The body of `POST /schedules/{id}/replan`."""

from typing import Any

from pydantic import ConfigDict, Field

from app.schemas.calendar import MAX_PAUSES, Pause, Time
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS, CropField, Harvester, SolveOptions
from app.schemas.travel import Travel
from app.schemas.values import Id, RequestPart, Seconds, ShareDone


class FieldInProgress(RequestPart):
    """A field that is partly cut."""

    field: Id
    """The field's id. List it once for each harvester in it."""
    harvester: Id | None = None
    """Who stands in it, set up. Left out, nobody does."""
    share_done: ShareDone
    """The part of the whole field that is cut, by all harvesters together."""


class Outage(RequestPart):
    """A harvester that stops now. With neither `until` nor `until_s`, it is out for good."""

    harvester: Id
    """The harvester's id."""
    until: Time | None = None
    """When it can work again."""
    until_s: Seconds | None = None
    """The same, in seconds from second 0."""

    @property
    def is_permanent(self) -> bool:
        return self.until is None and self.until_s is None


class ReplanRequest(RequestPart):
    """The time now, as `at` or `at_s`, and what has changed."""

    model_config = ConfigDict(
        json_schema_extra={
            "oneOf": [
                {"required": ["at"], "properties": {"at": {"type": "string"}}},
                {"required": ["at_s"], "properties": {"at_s": {"type": "number"}}},
            ]
        }
    )

    at: Time | None = None
    """Now. It needs a parent with a calendar."""
    at_s: Seconds | None = None
    """Now, in seconds from the parent's second 0."""
    done: list[Id] | None = None
    """All finished fields. Left out, they are those that the parent's plan has finished by now."""
    in_progress: list[FieldInProgress] | None = None
    """All fields that are being cut. Left out, they are as the parent's plan has them."""
    harvesters_out: list[Outage] = Field(default_factory=list)
    """Breakdowns, and the like."""
    add_fields: list[CropField] = Field(default_factory=list, max_length=MAX_FIELDS)
    """New work. To change a field, remove it and add it under the same id."""
    remove_fields: list[Id] = Field(default_factory=list)
    """Fields that are no longer to be cut."""
    add_harvesters: list[Harvester] = Field(default_factory=list, max_length=MAX_HARVESTERS)
    """New machines. None of them sets out before now."""
    add_pauses: list[Pause] = Field(default_factory=list, max_length=MAX_PAUSES)
    """Rain, beside the parent's pauses."""
    options: SolveOptions = Field(default_factory=SolveOptions)
    """Each key that is given replaces the parent's."""
    travel: Travel | None = None
    """Replaces the parent's. A matrix has the parent's points in their order, then the added fields, then the
    added harvesters' own `start` and `end`. It is required when a matrix gains points."""
    move_penalty_s: Seconds = 60
    """What it costs in the objective to give a field to another harvester. No reported time includes it."""


REPLAN_EXAMPLES: dict[str, Any] = {
    "breakdown": {
        "summary": "A combine stops for two hours",
        "description": "For the schedule of the example with two unlike combines.",
        "value": {"at_s": 1800, "harvesters_out": [{"harvester": "small", "until_s": 9000}]},
    },
    "new-field": {
        "summary": "A member calls with one more field",
        "description": "For any schedule with `x` and `y`.",
        "value": {"at_s": 60, "add_fields": [{"id": "late", "area_ha": 2, "location": {"x": 600, "y": 400}}]},
    },
}
