"""The rules of a harvest week, on cases small enough to check on paper. The referee passes each result."""

import json

import pytest

from app.cli.report import print_result
from app.planning import PreviousPlan, plan_harvest
from app.planning.harvest import prepare_harvest
from app.planning.results import build_result
from app.schemas.result import Result
from solver import Plan, Stop
from tests.planning.support import field, harvest, harvester, parsed, solved

HOUR_S = 3600
DAYS = [{"from": "10:00", "to": "20:00"}]


def week(fields, harvesters=None, options=None, **calendar):
    calendar = {"start_at": "2027-06-10T08:00", "timezone": "Europe/Berlin"} | calendar
    return harvest(fields, harvesters, **(options or {})) | {"calendar": calendar}


def job(hours, field_id="1", **keys):
    return field(field_id, harvest_time_s=hours * HOUR_S, **keys)


def first_stop(result):
    return result["routes"][0]["stops"][0]


def codes(result):
    return [(warning["code"], warning["pointer"]) for warning in result["warnings"]]


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_work_carries_over_the_night(algorithm):
    result = solved(week([job(12, x=1800)], options={"algorithm": algorithm}, working_hours=DAYS))
    stop, route = first_stop(result), result["routes"][0]
    assert (stop["arrival_at"], stop["end_at"]) == ("2027-06-10T10:30:00+02:00", "2027-06-11T12:30:00+02:00")
    assert route["completion_at"] == result["finish_at"] == "2027-06-11T13:00:00+02:00"
    assert (route["completion_s"], route["wait_s"]) == (104_400, 16 * HOUR_S)


@pytest.mark.parametrize(
    ("start_at", "hours", "work_h", "finish_at"),
    [
        ("2027-03-27T12:00", ["22:00-06:00"], 7, "2027-03-28T06:00:00+02:00"),
        ("2027-03-27T12:00", ["22:00-06:00"], 8, "2027-03-28T23:00:00+02:00"),
        ("2027-10-30T12:00", ["22:00-06:00"], 9, "2027-10-31T06:00:00+01:00"),
        ("2027-03-28", ["02:30-04:00"], 1, "2027-03-28T04:00:00+02:00"),
        ("2027-10-31", ["02:00-02:30"], 1, "2027-10-31T02:30:00+01:00"),
        ("2027-06-10T03:00", ["22:00-06:00"], 3, "2027-06-10T06:00:00+02:00"),
        ("2027-06-10", ["10:00-14:00", "08:00-12:00", "20:00-24:00"], 7, "2027-06-10T21:00:00+02:00"),
        ("2027-06-10", ["12:00-12:06"], 36.6, "2028-06-09T12:06:00+02:00"),
    ],
)
def test_working_hours_follow_the_wall_clock(start_at, hours, work_h, finish_at):
    spans = [dict(zip(("from", "to"), span.split("-"), strict=True)) for span in hours]
    assert solved(week([job(work_h)], start_at=start_at, working_hours=spans))["finish_at"] == finish_at


@pytest.mark.parametrize(
    ("start_at", "ready_at", "begins_at"),
    [
        ("2027-06-10", "2027-06-12", "2027-06-12T00:00:00+02:00"),
        ("2027-06-10", "2027-06-12T06:00:00.25Z", "2027-06-12T08:00:00.250+02:00"),
        ("2027-06-10", "2020-01-01", "2027-06-10T00:00:00+02:00"),
        ("2027-03-28", "2027-03-28T02:30", "2027-03-28T03:30:00+02:00"),
        ("2027-10-31", "2027-10-31T02:30", "2027-10-31T02:30:00+02:00"),
    ],
)
def test_how_a_time_is_read(start_at, ready_at, begins_at):
    assert first_stop(solved(week([job(1, ready_at=ready_at)], start_at=start_at)))["start_at"] == begins_at


@pytest.mark.parametrize(("due_at", "late_h"), [("2027-06-10", 4), ("2027-06-09", 28), ("2027-06-11", 0)])
def test_a_bare_due_date_lasts_to_its_end(due_at, late_h):
    assert first_stop(solved(week([job(20, due_at=due_at)])))["late_s"] == late_h * HOUR_S


def test_pauses_overlap_in_any_order_and_the_zone_defaults_to_the_offset():
    pauses = [
        {"from": "2027-06-10T12:00", "to": "2027-06-11"},
        {"from": "2027-06-10T09:00", "to": "2027-06-10T13:00"},
    ]
    request = week([job(2)], start_at="2027-06-10T08:00-05:00", timezone=None, pauses=pauses)
    assert solved(request)["finish_at"] == "2027-06-11T01:00:00-05:00"


@pytest.mark.parametrize(
    "request_",
    [
        week([field(area_ha=1e6)], [harvester(harvest_speed_kmh=0.01)], working_hours=DAYS),
        week([job(1, ready_at="9999-12-31", due_at="9999-12-31")], working_hours=DAYS),
        week([job(1)], working_hours=DAYS, pauses=[{"from": "1900-01-01", "to": "9999-12-31T23:59"}]),
    ],
)
def test_an_absurd_plan_outlasts_the_calendar_with_a_warning(request_):
    result = plan_harvest(parsed(request_), threads=1)
    assert [warning.code for warning in result.warnings] == ["beyond_calendar"]
    assert len(result.routes[0].stops) == 1


def test_without_a_calendar_there_are_no_twins_and_the_result_reads_back():
    result = solved(harvest([job(1)]))
    assert '_at"' not in json.dumps(result)
    assert "changes" not in result
    assert Result.model_validate(result).model_dump(mode="json") == result


@pytest.mark.parametrize(
    ("min_split_ha", "hours", "areas_ha"), [(0.5, 3, [6, 12]), (8, 4, [8, 10]), (10, 4.5, [0, 18])]
)
def test_18_ha_are_shared_by_speed(min_split_ha, hours, areas_ha):
    fleet = [
        harvester("a", header_width_m=5, harvest_speed_kmh=4),
        harvester("b", header_width_m=8, harvest_speed_kmh=5),
    ]
    result = solved(
        harvest([field(area_ha=18)], fleet, max_harvesters_per_field=2, min_split_ha=min_split_ha)
    )
    assert result["makespan_s"] == pytest.approx(hours * HOUR_S)
    assert [route["area_ha"] for route in result["routes"]] == pytest.approx(areas_ha)


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_a_lodged_crop_half_cut_on_an_open_route(algorithm):
    fields = [field(x=100, length_m=100, width_m=2, speed_factor=0.5, share_done=0.25, crop="RAPS")]
    fleet = [
        harvester("a", start={"x": 60, "y": 0}, end=None, crops=["Raps"], turn_time_s=8),
        harvester("b", end={"x": 0, "y": 30}, crops=[]),
    ]
    routes = solved(harvest(fields, fleet, algorithm=algorithm))["routes"]
    assert [route["completion_s"] for route in routes] == pytest.approx([40 + 0.75 * (400 + 8), 30])


def test_a_matrix_lists_own_starts_and_ends_in_the_order_of_the_request():
    here = {"x": 0, "y": 0}
    fleet = [harvester("z", start=here, end=here), harvester("m", end=None), harvester("a", end=here)]
    distances_m = [[10 * origin + destination for destination in range(5)] for origin in range(5)]
    request = harvest([job(0, allowed_harvesters=["z"])], fleet)
    routes = solved(request | {"travel": {"mode": "matrix", "distances_m": distances_m}})["routes"]
    assert [route["distance_m"] for route in routes] == [21 + 13, 0, 4]


def test_a_far_start_gets_a_warning():
    result = solved(harvest([job(1)], [harvester(start={"x": 300_000, "y": 0})]))
    assert codes(result) == [("far_from_depot", "#/harvesters/0/start")]


def test_each_reason_for_leaving_a_field_out():
    fields = [
        job(1, "too_narrow", max_header_width_m=0.5),
        job(1, "crop", crop="maize"),
        job(1, "not_allowed", max_header_width_m=1, allowed_harvesters=["wide"]),
        job(1, "unreachable"),
        job(2, "no_time", allowed_harvesters=["a"]),
        job(2, "urgent", allowed_harvesters=["a"], priority=2),
    ]
    fleet = [
        harvester("a", crops=["rye"], available_until="2027-06-10T11:00"),
        harvester("wide", crops=["rye"], header_width_m=9),
    ]
    distances_m = [[None if destination == 4 else 1 for destination in range(7)]] * 7
    result = solved(week(fields, fleet) | {"travel": {"mode": "matrix", "distances_m": distances_m}})
    assert [entry["reason"] for entry in result["unassigned"]] == [one["id"] for one in fields[:-1]]


def test_a_start_field_comes_first_and_takes_no_setup():
    fleet = [harvester(start_field="far", setup_time_s=600)]
    result = solved(harvest([job(1, "near"), job(1, "far", x=50)], fleet))
    assert (first_stop(result)["field"], first_stop(result)["end_s"]) == ("far", HOUR_S)
    assert codes(result) == []


def test_a_start_field_that_cannot_be_finished_goes_to_another():
    fleet = [harvester("a", start_field="1", available_until="2027-06-10T09:00"), harvester("b")]
    result = solved(week([job(5, x=10)], fleet))
    assert [len(route["stops"]) for route in result["routes"]] == [0, 1]
    assert codes(result) == [("start_field_left", "#/harvesters/0/start_field")]


@pytest.mark.parametrize(
    "keys",
    [{"available_until": "2027-06-01"}, {"available_until": "2027-06-10T09:00", "end": {"x": 7200, "y": 0}}],
)
def test_a_harvester_with_no_time_stays_idle(keys):
    result = solved(week([job(0)], [harvester(**keys)]))
    assert [entry["reason"] for entry in result["unassigned"]] == ["no_time"]
    assert codes(result) == [("harvester_unavailable", "#/harvesters/0/available_until")]


def replanned(fields, routes, **keys):
    request = parsed(harvest(fields, [harvester("a"), harvester("b")]))
    result = plan_harvest(request, threads=1, previous=PreviousPlan(routes, **keys))
    return result.model_dump(mode="json")


def test_changes_name_the_fields_of_a_harvester_that_is_gone():
    fields = [job(1, "1"), job(1, "2"), job(1, "3", allowed_harvesters=[])]
    routes = {"a": [("1", 1), ("dropped", 1)], "gone": [("2", 1), ("3", 1)]}
    assert replanned(fields, routes, move_penalty_s=60)["changes"] == [
        {"field": "2", "from": "gone", "to": "b"},
        {"field": "3", "from": "gone", "to": None},
    ]


def test_a_kept_plan_is_timed_and_bounded_but_not_improved():
    result = replanned([job(1, "1"), job(1, "2")], {"a": [("2", 1), ("1", 1)]}, move_penalty_s=0, keep=True)
    assert [stop["field"] for stop in result["routes"][0]["stops"]] == ["2", "1"]
    assert (result["changes"], result["solver"]["stopped_by"]) == ([], "unchanged")
    assert (result["lower_bound_s"], result["gap"]) == pytest.approx((HOUR_S, 0.5), rel=1e-3)


def test_a_given_plan_is_timed_with_no_bound():
    result = build_result(prepare_harvest(parsed(harvest([job(2)]))), Plan(((Stop(0, 0.5),),)), [])
    assert (result.makespan_s, result.lower_bound_s, result.gap, result.solver) == (HOUR_S, None, None, None)


def test_the_report_shows_clock_times_shares_and_lateness(capsys):
    fields = [job(4, "mill", due_at="2027-06-10T09:00", max_harvesters=2)]
    print_result(Result.model_validate(solved(week(fields, [harvester("a"), harvester("b")]))), {})
    report = capsys.readouterr().out
    assert "Thu 10 Jun 08:00 to Thu 10 Jun 10:00  mill (50% of it, 1 h late)" in report
    assert "Done Thu 10 Jun 10:00: 1 field planned, 1 late." in report
    assert report.count("Late by 1 h: mill") == 1
