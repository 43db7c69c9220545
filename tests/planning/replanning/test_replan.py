"""Replans whose answers can be worked out on paper. Harvesters drive at 1 m/s."""

import json

import pytest

from app.planning.replanning import Parent
from app.schemas.errors import InvalidInput
from tests.fuzzing import documents
from tests.planning.replanning.support import first_plan, replanned, stops_of
from tests.planning.support import field, harvest, harvester, matrix_harvest, solved, with_options

CALENDAR = {"start_at": "2027-07-19T08:00:00Z"}


def one_route(**keys):
    """Arrives at 100, is set up at 150, ends at 1150, reaches "far" at 1250, ends at 1800, home at 2000."""
    fields = [field("near", 100, harvest_time_s=1000), field("far", 200, harvest_time_s=500)]
    request = matrix_harvest([[0, 100, 900], [900, 0, 100], [200, 900, 0]], [harvester(setup_time_s=50)])
    return first_plan(request | {"fields": fields} | keys)


def two_routes(**options):
    """Each harvester cuts from 100 to 1100: "a" in the east and "b" in the west."""
    fields = [
        field("east", 100, harvest_time_s={"a": 1000, "b": 2000}),
        field("west", -100, harvest_time_s={"a": 2000, "b": 1000}),
    ]
    return first_plan(harvest(fields, [harvester("a"), harvester("b")], **options))


@pytest.mark.parametrize(
    ("at_s", "free_s", "start_field", "share_done"),
    [(0, 0, None, 0), (40, 100, None, 0), (120, 150, "near", 0), (400, 400, "near", 0.25)],
    ids=["not started", "driving", "setting up", "cutting"],
)
def test_a_harvester_finishes_what_it_is_in(at_s, free_s, start_field, share_done):
    child = replanned(one_route(), at_s=at_s, remove_fields=["far"])
    assert child.request["harvesters"][0].get("start_field") == start_field
    assert child.request["fields"][0].get("share_done", 0) == share_done
    [stop] = child.result["routes"][0]["stops"]
    assert (stop["arrival_s"], stop["end_s"]) == pytest.approx((free_s or 100, 1150))


def test_rain_delays_the_leg_that_is_being_driven():
    rain = {"from": "2027-07-19T08:01:00Z", "to": "2027-07-19T09:01:00Z"}
    child = replanned(one_route(calendar=CALENDAR), at="2027-07-19T08:00:40", add_pauses=[rain])
    assert child.result["routes"][0]["stops"][0]["arrival_s"] == pytest.approx(3700)
    assert child.result["makespan_s"] == pytest.approx(5600)


def test_work_behind_the_plan_is_done_again():
    report = {"field": "near", "harvester": "a", "share_done": 0.5}
    child = replanned(one_route(), at_s=1500, in_progress=[report])
    assert stops_of(child) == {"a": [("near", 0.5), ("far", 1)]}
    assert child.result["makespan_s"] == pytest.approx(2850)


def test_work_ahead_of_the_plan_goes_on_from_the_finished_field():
    child = replanned(one_route(), at_s=400, done=["near"])
    assert child.result["routes"][0]["stops"][0]["arrival_s"] == pytest.approx(500)
    assert replanned(child, at_s=450, done=["near"]).result["makespan_s"] == pytest.approx(1250)


def test_reports_that_agree_with_the_plan_change_nothing():
    report = {"field": "near", "harvester": "a", "share_done": 0.25}
    child = replanned(one_route(), at_s=400, done=[], in_progress=[report], options={"seed": 3})
    assert child.result["solver"]["stopped_by"] == "unchanged"
    assert child.request["options"] == {"max_evaluations": 500, "seed": 3}


def test_a_harvester_that_is_out_for_good_stays_put_in_every_later_replan():
    child = replanned(two_routes(), at_s=600, harvesters_out=[{"harvester": "b"}])
    assert stops_of(child) == {"a": [("east", 0.5), ("west", 0.5)], "b": []}
    assert child.result["changes"] == [{"field": "west", "from": "b", "to": "a"}]
    assert [route["completion_s"] for route in child.result["routes"]] == pytest.approx([2400, 0])
    later = replanned(child, at_s=700, add_fields=[field("new", -100, harvest_time_s=10)])
    assert stops_of(later)["b"] == []
    assert later.result["routes"][1]["distance_m"] == 0


def test_a_harvester_that_is_out_for_a_while_hands_over_its_field_and_drives_home():
    child = replanned(two_routes(), at_s=600, harvesters_out=[{"harvester": "b", "until_s": 700}])
    assert child.result["changes"] == [{"field": "west", "from": "b", "to": "a"}]
    assert child.result["routes"][1]["completion_s"] == pytest.approx(800)


def test_a_lone_harvester_takes_up_its_field_again():
    child = replanned(one_route(), at_s=400, harvesters_out=[{"harvester": "a", "until_s": 1400}])
    assert child.result["routes"][0]["stops"][0]["end_s"] == pytest.approx(1400 + 50 + 750)


def test_a_harvester_on_its_way_home_gets_there_first():
    child = replanned(two_routes(), at_s=1150, add_fields=[field("new", 0, 50, harvest_time_s=10)])
    assert sorted(route["completion_s"] for route in child.result["routes"]) == pytest.approx([1200, 1310])


def test_a_matrix_takes_added_points_after_the_parents():
    rows = [[0, 100, 900, 7, 1], [900, 0, 100, 9e3, 1], [200, 900, 0, 30, 1], [40, 9e3, 9e3, 0, 1], [5] * 5]
    child = replanned(
        one_route(),
        at_s=1500,
        add_fields=[field("new", harvest_time_s=10, allowed_harvesters=["a"])],
        add_harvesters=[harvester("b", start={"x": 0, "y": 0})],
        travel={"mode": "matrix", "distances_m": rows},
    )
    assert [route["completion_s"] for route in child.result["routes"]] == pytest.approx([1930, 1505])


def test_a_field_is_changed_by_removing_and_adding_it():
    longer = field("east", 100, harvest_time_s={"a": 3000})
    child = replanned(two_routes(), at_s=600, remove_fields=["east"], add_fields=[longer])
    assert child.result["makespan_s"] == pytest.approx(3700)


def test_a_plan_of_the_papers_algorithm_is_replanned_with_ours():
    parent = first_plan(with_options(two_routes().request, algorithm="woa"))
    assert replanned(parent, at_s=600).result["solver"]["algorithm"] == "mwoa"


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"at_s": None}, "#/at"),
        ({"at_s": -1}, "#/at_s"),
        ({"at_s": 5000}, "#/at_s"),
        ({"at_s": None, "at": "2027-07-19"}, "#/at"),
        ({"don": []}, "#/don"),
        ({"done": ["near", "far"]}, "#/done"),
        ({"done": ["nowhere"]}, "#/done/0"),
        ({"done": ["far"], "in_progress": [{"field": "far", "share_done": 0}]}, "#/in_progress/0/field"),
        ({"harvesters_out": [{"harvester": "z"}]}, "#/harvesters_out/0/harvester"),
        ({"harvesters_out": [{"harvester": "a", "until_s": 1}]}, "#/harvesters_out/0/until_s"),
        ({"add_fields": [field("new", area_ha=1)]}, "#/travel"),
        ({"add_harvesters": [harvester("a")]}, "#/add_harvesters/0/id"),
        ({"add_harvesters": [harvester("b"), harvester("b")]}, "#/add_harvesters/1/id"),
        ({"add_harvesters": [harvester("b", start_field="nowhere")]}, "#/add_harvesters/0/start_field"),
        ({"add_pauses": [{"from": "2027-07-19", "to": "2027-07-20"}]}, "#/add_pauses"),
        ({"travel": {"mode": "matrix", "distances_m": [[0]]}}, "#/travel/distances_m"),
        ({"options": {"algorithm": "woa"}}, "#/options/algorithm"),
    ],
)
def test_an_error_is_pointed_at_in_the_replan(body, pointer):
    with pytest.raises(InvalidInput) as refusal:
        replanned(one_route(), **{"at_s": 400} | body)
    assert [error.pointer for error in refusal.value.errors] == [pointer]


def test_time_does_not_run_backwards():
    with pytest.raises(InvalidInput, match="before 400"):
        replanned(replanned(one_route(), at_s=400), at_s=399)


def test_a_repeated_id_names_both_places_in_the_replan():
    with pytest.raises(InvalidInput) as refusal:
        replanned(two_routes(), at_s=400, add_fields=[field("new", area_ha=1)] * 2)
    assert (
        str(refusal.value)
        == '#/add_fields/1/id: Field "new": #/add_fields/0 has the same id. Give each its own.'
    )


def test_a_missing_road_to_the_end_becomes_the_shortest_path():
    """From field 1 the only way home leads over 2 and 3, which are 0 m apart."""
    rows = [[0, 10, None, None], [None, 0, 20, None], [None, None, 0, 0], [40, None, None, 0]]
    child = replanned(first_plan(matrix_harvest(rows)), at_s=15)
    assert child.request["travel"]["distances_m"][1][0] == 60


def test_keys_that_replanning_does_not_change_are_carried_along():
    parent = first_plan(documents.week() | {"metadata": {"office": 1}})
    child = replanned(parent, at_s=0).request
    for harvester_keys in (*child["harvesters"], *parent.request["harvesters"]):
        harvester_keys.pop("available_from", None)
    assert child == parent.request


def test_the_parent_numbers_its_points_as_the_matrix_does():
    own_start = harvester("a", start={"x": 5, "y": 5}, end=None)
    fields = [field("1", 100, harvest_time_s=10), field("2", 200, harvest_time_s=10)]
    request = harvest(fields, [own_start, harvester("b", start_field="2")])
    parent = Parent(json.dumps(request), json.dumps(solved(request)), None)
    assert (parent.point_count, parent.field_point("2")) == (4, 2)
    assert [(parent.start_point(name), parent.end_point(name)) for name in "ab"] == [(3, -1), (2, 0)]
    assert parent.starts_in(parent.routes[1], 0)
