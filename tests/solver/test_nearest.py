import pytest

from app.planning.harvest import prepare_harvest
from app.schemas.request import ScheduleRequest
from benchmarks.instances import load_request
from solver import Plan, evaluate
from solver.construction import nearest_field_plan
from tests.planning.support import harvester, matrix_harvest


def problem_of(request):
    return prepare_harvest(ScheduleRequest.model_validate(request)).problem


def test_the_first_to_be_free_takes_the_nearest_field_that_it_can_cut():
    def field(name, x, cut_s, widest_m=9):
        place = {"x": x, "y": 0}
        return {"id": name, "location": place, "harvest_time_s": cut_s, "max_header_width_m": widest_m}

    speeds = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6}
    request = {
        "depot": {"x": 0, "y": 0},
        "fields": [
            field("0", 10, 500),
            field("1", 11, 5, widest_m=3),
            field("2", -20, 5),
            field("3", 15, 5),
            field("4", 1, 5, widest_m=1),
        ],
        "harvesters": [
            {"id": "a", "header_width_m": 2, **speeds},
            {"id": "b", "header_width_m": 6, **speeds},
        ],
    }
    assert nearest_field_plan(problem_of(request)) == Plan.of_whole_fields([[0, 1], [3, 2]])


def test_the_papers_fields():
    problem = problem_of(load_request("paper-60"))
    assert evaluate(problem, nearest_field_plan(problem)).makespan_s == pytest.approx(3101.5, abs=0.05)


def test_a_field_that_leads_nowhere_is_given_back():
    # Both harvesters could go by field 1 or 2 to field 3, which alone has a road home.
    distances_m = [[0, 1, 2, None], [None, 0, None, 5], [None, None, 0, 5], [5, None, None, 0]]
    request = matrix_harvest(distances_m, [harvester("a"), harvester("b")])
    assert nearest_field_plan(problem_of(request)) == Plan.of_whole_fields([[0, 2], []])
