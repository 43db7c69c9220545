import pytest

from app.schemas.request import ScheduleRequest
from benchmarks.generator import KINDS, generate
from benchmarks.instances import mtsp_request
from tests.referee import rules
from tests.referee.scoring import completions_s

TRIANGLE = "NAME : triangle\nNODE_COORD_SECTION\n1 0 0\n2 3.0 0\n3 3 4e0\nEOF\n"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("fields", "harvesters"), [(1, 1), (40, 5)])
def test_requests_are_valid_seeded_and_can_be_cut(kind, fields, harvesters):
    request = generate(kind, fields, harvesters, 1)
    assert len(ScheduleRequest.model_validate(request).fields) == fields
    assert request == generate(kind, fields, harvesters, 1) != generate(kind, fields, harvesters, 2)
    assert all(any(rules.work_s(field, one) for one in request["harvesters"]) for field in request["fields"])
    assert (len(request["harvesters"]) > fields) == (kind == "many_harvesters")


def test_seconds_equal_length_in_an_mtsp_instance():
    assert completions_s(mtsp_request(TRIANGLE, 2), [["2", "3"], []]) == pytest.approx([12, 0])


@pytest.mark.parametrize("routes", [[["2"], []], [["2", "3"], ["3"]], [["2", "3"]]])
def test_the_referee_refuses_a_lost_field_a_double_one_and_a_lost_route(routes):
    with pytest.raises(AssertionError):
        completions_s(mtsp_request(TRIANGLE, 2), routes)


def test_the_referee_refuses_a_header_that_is_too_wide():
    request = mtsp_request(TRIANGLE, 1)
    request["fields"][0]["max_header_width_m"] = 0.5
    with pytest.raises(AssertionError, match="cannot take field 2"):
        completions_s(request, [["2", "3"]])
