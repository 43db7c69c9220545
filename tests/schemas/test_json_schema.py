import pytest

from app.schemas.errors import ProblemDetails
from app.schemas.request import ScheduleRequest
from app.schemas.schedule import Schedule, SchedulePage


@pytest.mark.parametrize("model", [ScheduleRequest, Schedule, SchedulePage, ProblemDetails])
def test_every_key_is_described(model):
    schema = model.model_json_schema()
    for part in (schema, *schema["$defs"].values()):
        assert [key for key, value in part.get("properties", {}).items() if "description" not in value] == []


def test_ranges_use_the_keywords_of_json_schema():
    parts = ScheduleRequest.model_json_schema()["$defs"]
    number, by_harvester, _ = parts["CropField"]["properties"]["harvest_time_s"]["anyOf"]
    assert number == by_harvester["additionalProperties"] == {"type": "number", "minimum": 0, "maximum": 1e9}
    assert parts["SolveOptions"]["properties"]["seed"]["exclusiveMaximum"] == 2**63
