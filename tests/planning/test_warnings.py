import pytest

from app.planning.warnings import request_warnings
from tests.planning.support import example, field, harvest, harvester, parsed, solved


def test_warnings_point_into_the_request_as_it_was_listed():
    fields = [field("z", 200_001, area_ha=1), field("a", length_m=100, width_m=100, area_ha=1.2)]
    result = solved(harvest(fields, [harvester("b"), harvester("a", harvest_speed_kmh=51)]))
    assert [(warning["code"], warning["pointer"]) for warning in result["warnings"]] == [
        ("far_from_depot", "#/fields/0/location"),
        ("sizes_differ", "#/fields/1/area_ha"),
        ("fast_harvest_speed", "#/harvesters/1/harvest_speed_kmh"),
    ]


def test_values_at_the_thresholds_are_quiet():
    fields = [field(x=200_000, length_m=100, width_m=100, area_ha=1.1)]
    assert request_warnings(parsed(harvest(fields, [harvester(harvest_speed_kmh=50)]))) == []


@pytest.mark.parametrize("name", ["smallest", "paper-60", "plots-120"])
def test_the_examples_are_quiet(name):
    assert request_warnings(parsed(example(name))) == []


@pytest.mark.parametrize(
    ("depot", "place", "words"),
    [((500_000, 5_400_000), (5_400_100, 500_200), "swapped"), ((2.35, 48.85), (2.41, 48.8), "degrees")],
)
def test_suspect_coordinates(depot, place, words):
    request = harvest([field("1", *place, area_ha=1)]) | {"depot": dict(zip("xy", depot, strict=True))}
    [warning] = request_warnings(parsed(request))
    assert words in warning.detail


def test_a_flood_of_one_kind_is_counted_and_hides_no_other():
    fields = [field(index, 300_000, area_ha=1) for index in range(130)]
    *listed, rest, other = request_warnings(parsed(harvest(fields, [harvester(harvest_speed_kmh=60)])))
    assert len(listed) == 100
    assert (rest.code, rest.detail.split()[0]) == ("far_from_depot", "30")
    assert other.code == "fast_harvest_speed"
