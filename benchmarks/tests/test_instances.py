import pytest

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks.generator import KINDS, generate
from benchmarks.instances import load_request, top_scores, tsptw_optima
from benchmarks.public_formats import mtsp_request, top_request, tsptw_request
from benchmarks.runner import score
from tests.referee import rules
from tests.referee.scoring import completions_s

TRIANGLE = "NAME : triangle\nNODE_COORD_SECTION\n1 0 0\n2 3.0 0\n3 3 4e0\nEOF\n"
WINDOWS = "3\n9 10 20\n5 9 7\n3 4 9\n0 100\n12 15\n0 19\n# Sum of service times: 27\n"
PRIZES = "n;4\r\nm;2\r\ntmax;7.0\r\n0;0;0\r\n3.0;0;6\r\n0;-1;30\r\n3;4;0\r\n"


@pytest.fixture
def public_data(tmp_path, monkeypatch):
    files = {
        "tsptw/three.tw": WINDOWS,
        "tsptw/optimum.csv": "file,fields,optimum_s\nthree.tw,2,22\n",
        "top/four.txt": PRIZES,
        "top/published.csv": "file,published_score\nfour.txt,36\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setenv("HARVEST_SHARED", str(tmp_path))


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


@pytest.mark.parametrize(("order", "late_s", "makespan_s"), [("12", 0, 22), ("21", 1 + 9, 29)])
def test_a_time_window_instance_waits_and_is_late(public_data, order, late_s, makespan_s):
    assert tsptw_optima() == {"tsptw/three.tw": 22}
    request = load_request("tsptw/three.tw")
    ScheduleRequest.model_validate(request)
    row = score(request, [[[*order]]])
    assert (row["weighted_late_s"], row["makespan_s"]) == (late_s, makespan_s)


@pytest.mark.parametrize(("suffix", "route"), [("", ["1"]), ("+split", ["1a", "1b", "1c"])])
def test_an_orienteering_route_runs_from_the_first_point_to_the_last(public_data, suffix, route):
    assert top_scores() == {"top/four.txt": 36}
    request = load_request("top/four.txt" + suffix)
    assert ScheduleRequest.model_validate(request).options.when_short == "most_area"
    row = score(request, [[[], []], [route, []]])
    assert (row["cut_ha"], row["makespan_s"]) == (6, 7000)
    assert row["left_out"] > 0


def test_the_referee_refuses_an_orienteering_route_over_the_limit():
    with pytest.raises(AssertionError, match="available_until"):
        score(top_request(PRIZES), [[["2", "1"], []]])


@pytest.mark.parametrize(("read", "text"), [(tsptw_request, WINDOWS[:-40]), (top_request, PRIZES[:-7])])
def test_a_file_that_is_cut_short_is_refused(read, text):
    with pytest.raises(ValueError, match="but"):
        read(text)


@pytest.mark.parametrize("name", ["week-20x3", "top/four.txt", "uniform-20x3+shared"])
def test_rules_can_be_taken_out(public_data, name):
    ruled, plain = (ScheduleRequest.model_validate(load_request(name + suffix)) for suffix in ("", "+plain"))
    assert prepare_problem(ruled).problem.has_rules()
    assert not prepare_problem(plain).problem.has_rules()
