"""The body of `POST /schedules`. The checks that span several keys are in `validation`."""

from typing import Annotated, Literal, get_args

from pydantic import ConfigDict, Field, TypeAdapter, WrapValidator

from app.schemas.calendar import Calendar, Time
from app.schemas.geometry import Boundary, Location
from app.schemas.travel import Travel
from app.schemas.values import (
    Crop,
    Efficiency,
    Evaluations,
    HarvesterCount,
    HeaderWidth,
    Hectares,
    Id,
    Metadata,
    Metres,
    Name,
    Priority,
    RequestPart,
    Seconds,
    Seed,
    ShareDone,
    Speed,
    SpeedFactor,
)

MAX_FIELDS = 20_000
MAX_HARVESTERS = 500
MAX_RUN_S = 3_600
SHORTEST_DEFAULT_S = 2.0
LONGEST_DEFAULT_S = 60.0
DEFAULT_S_PER_FIELD = 0.02
# Only its order of magnitude matters: it sorts jobs into short and long.
_S_PER_EVALUATION = 2e-5

Objective = Literal["makespan", "total_time"]
WhenShort = Literal["most_fields", "most_area"]
Algorithm = Literal["mwoa", "mwoa-paper", "woa"]

_ONE_TIME: TypeAdapter[float] = TypeAdapter(Seconds, config=ConfigDict(strict=True))
_TIME_BY_HARVESTER = TypeAdapter(dict[str, Seconds], config=ConfigDict(strict=True))


def _read_measured_time(value: object, _union: object) -> float | dict[str, float]:
    """Picks the type by the value. A plain union would report each error once for each of its members."""
    if isinstance(value, dict):
        return _TIME_BY_HARVESTER.validate_python(value)
    return _ONE_TIME.validate_python(value)


MeasuredTime = Annotated[Seconds | dict[str, Seconds], WrapValidator(_read_measured_time)]


class CropField(RequestPart):
    """A field to harvest. It needs a `location` or a `boundary`, and a size.

    The sizes are `harvest_time_s`, `boundary`, `length_m` with `width_m`, and `area_ha`. Of several, the
    first in that order sets the cutting time.
    """

    model_config = ConfigDict(
        json_schema_extra={
            "if": {"properties": {"boundary": {"type": "null"}}},
            "then": {"required": ["location"], "properties": {"location": {"type": "object"}}},
            "anyOf": [
                {"required": ["boundary"], "properties": {"boundary": {"type": "object"}}},
                {
                    "required": ["harvest_time_s"],
                    "properties": {"harvest_time_s": {"type": ["number", "object"], "minProperties": 1}},
                },
                {"required": ["length_m"], "properties": {"length_m": {"type": "number"}}},
                {"required": ["area_ha"], "properties": {"area_ha": {"type": "number"}}},
            ],
            "oneOf": [
                {
                    "required": ["length_m", "width_m"],
                    "properties": {"length_m": {"type": "number"}, "width_m": {"type": "number"}},
                },
                {"properties": {"length_m": {"type": "null"}, "width_m": {"type": "null"}}},
            ],
        }
    )

    id: Id
    """Unique among the fields. A whole number comes back as text."""
    name: Name | None = None
    """A label for people."""
    location: Location | None = None
    """The gate: where a harvester drives in and out. Left out, it is a point well inside the `boundary`."""
    harvest_time_s: MeasuredTime | None = None
    """A measured cutting time: one number for all, or a map from harvester id to time. A harvester that the
    map omits is timed from the field's other size, and cannot take the field if it has none."""
    boundary: Boundary | None = None
    """The field's outline, from which its swaths are laid out. The request must use `lat` and `lon`."""
    length_m: Metres | None = None
    """One side of a rectangular field."""
    width_m: Metres | None = None
    """The other side of a rectangular field."""
    area_ha: Hectares | None = None
    """The area of a field whose shape is unknown. It may stand beside `harvest_time_s`."""
    max_header_width_m: Metres | None = None
    """No wider header may work here. Left out, it is the diameter of the largest circle inside a boundary,
    or a rectangle's shorter side, and otherwise unlimited."""
    speed_factor: SpeedFactor = 1
    """Multiplies the harvest speed here, as 0.6 for a lodged crop. A measured time is not changed."""
    crop: Crop | None = None
    """Only a harvester that lists it in `crops`, in any letter case, or that lists none, may cut it."""
    allowed_harvesters: list[Id] | None = None
    """The ids of the only harvesters that may cut it."""
    ready_at: Time | None = None
    """No work starts here earlier, setup included."""
    due_at: Time | None = None
    """It should be finished by then, and is reported as late if not. A bare date means that day's end."""
    priority: Priority = 1
    """From 1 to 10: how much it counts when it is late, left out, or waits to be cut."""
    max_harvesters: HarvesterCount | None = None
    """How many harvesters may share it. Left out, it is `options.max_harvesters_per_field`."""
    share_done: ShareDone = 0
    """The part that is cut already. The plan holds the rest."""
    metadata: Metadata | None = None
    """Your own data, kept with the request."""


class Harvester(RequestPart):
    """A machine. Unless it says otherwise, it leaves the depot at second 0 and returns there."""

    id: Id
    """Unique among the harvesters. A whole number comes back as text."""
    name: Name | None = None
    """A label for people."""
    travel_speed_kmh: Speed
    """Its speed between fields."""
    harvest_speed_kmh: Speed
    """Its speed while it cuts."""
    header_width_m: HeaderWidth
    """The width that one pass cuts."""
    turn_time_s: Seconds = 0
    """The time of one turn on the headland."""
    setup_time_s: Seconds = 0
    """Spent once at each field, to mount and remove the header."""
    field_efficiency: Efficiency = 1
    """Divides a computed cutting time, to allow for overlap, unloading and pauses."""
    crops: list[Crop] | None = None
    """What it can cut, besides fields that name no crop. Left out, it can cut all."""
    start: Location | None = None
    """Where it sets out. Left out, the depot."""
    end: Location | None = None
    """Where it drives at last. Left out, the depot. With `null` it stays at its last field."""
    start_field: Id | None = None
    """In place of `start`: the field that it stands in. That is its first stop, and takes no setup."""
    available_from: Time | None = None
    """It does not set out earlier."""
    available_until: Time | None = None
    """It has reached its end by then. A bare date means that day's end."""
    metadata: Metadata | None = None
    """Your own data, kept with the request."""

    @property
    def has_open_end(self) -> bool:
        return self.end is None and "end" in self.model_fields_set

    def is_start_stop(self, stop_index: int, field_id: str) -> bool:
        """Whether a stop is the first of its route and in the `start_field`. That stop takes no setup."""
        return stop_index == 0 and field_id == self.start_field


class SolveOptions(RequestPart):
    """What to minimise, how, and for how long."""

    objective: Objective = "makespan"
    """`makespan` gets the last harvester home soonest, and breaks ties by total time. `total_time` minimises
    the sum of all driving and field time."""
    algorithm: Algorithm = "mwoa"
    """`mwoa` gives the best plans. `mwoa-paper` and `woa` are the published algorithms, for comparison."""
    use_all_harvesters: bool = False
    """Puts as many harvesters to work as possible, even where that makes the plan longer."""
    time_limit_s: Annotated[float, Field(gt=0, le=MAX_RUN_S)] | None = None
    """From the job's start to its result. Left out, it is 2 s up to 100 fields and grows to 60 s, unless
    `max_evaluations` is given."""
    max_evaluations: Evaluations | None = None
    """How many candidate plans to score. With a `seed` and no `time_limit_s`, the plan is reproducible."""
    target_gap: Annotated[float, Field(ge=0, le=1)] = 0
    """Stops once `gap` is this small: 0.05 accepts a plan that is proven to be within 5% of the best."""
    seed: Seed = 0
    """Seeds the search's random numbers."""
    max_harvesters_per_field: HarvesterCount = 1
    """How many harvesters may share a field that has no `max_harvesters`."""
    min_split_ha: Annotated[float, Field(ge=0, le=1e6)] = 0.5
    """The smallest part of a shared or part-cut field. One that has only a time is split down to 1%."""
    when_short: WhenShort = "most_fields"
    """What to keep when not all fits. `most_fields` minimises the priority of the fields left out.
    `most_area` minimises priority times hectares left standing. It needs every field's area, and may leave
    one field of each harvester part cut."""
    promptness: Annotated[float, Field(ge=0, le=1)] = 0.02
    """The share of total time that may be spent on cutting ripe and important fields sooner, at the same
    makespan. It applies when a field ripens after second 0, or priorities differ. Under `total_time` it only
    breaks ties."""


class ScheduleRequest(RequestPart):
    """A harvest to plan."""

    name: Name | None = None
    """A label for people, shown with the schedule."""
    depot: Location
    """Where harvesters start and end by default. All other locations must be of its kind."""
    fields: list[CropField] = Field(min_length=1, max_length=MAX_FIELDS)
    """The fields to harvest."""
    harvesters: list[Harvester] = Field(min_length=1, max_length=MAX_HARVESTERS)
    """The fleet. The result has one route for each, in this order."""
    calendar: Calendar | None = None
    """The start date, working hours and pauses. Any time in a field or harvester needs it."""
    travel: Travel = Field(default_factory=Travel)
    """Straight lines, your own matrix, or roads."""
    options: SolveOptions = Field(default_factory=SolveOptions)
    """How to search."""
    callback_url: Annotated[str, Field(max_length=2_000)] | None = None
    """Gets a signed webhook when the job ends. Its host must be one that the operator has listed."""
    metadata: Metadata | None = None
    """Your own data, kept with the request."""

    @property
    def time_limit_s(self) -> float | None:
        """The given or the default limit. None when the request gives a work budget alone."""
        if self.options.time_limit_s is not None or self.options.max_evaluations is not None:
            return self.options.time_limit_s
        return min(max(SHORTEST_DEFAULT_S, DEFAULT_S_PER_FIELD * len(self.fields)), LONGEST_DEFAULT_S)

    @property
    def expected_s(self) -> float:
        """A rough estimate of how long the job will run."""
        budget = self.options.max_evaluations
        return min(self.time_limit_s or MAX_RUN_S, budget * _S_PER_EVALUATION if budget else MAX_RUN_S)

    def as_json(self) -> str:
        """The request as accepted, with no defaults filled in. It can be posted again."""
        return self.model_dump_json(exclude_unset=True)


TIME_KEYS = {
    items: [key for key, field in model.model_fields.items() if Time in get_args(field.annotation)]
    for items, model in (("fields", CropField), ("harvesters", Harvester))
}
"""The keys of fields and of harvesters that hold a time, and so need a calendar."""
