import pytest

from app.schemas.travel import PointNumbering
from tests.planning.support import field, harvest, harvester, parsed

HERE = {"x": 0, "y": 0}
REQUEST = harvest(
    [field("z", area_ha=1), field(7, area_ha=1)],
    [
        harvester("c", end=HERE, start=HERE),
        harvester("b", start_field=7, end=None),
        harvester("a", start=None, end=HERE),
        harvester("d"),
    ],
)


@pytest.mark.parametrize("lists", [REQUEST, dict(parsed(REQUEST))], ids=["json", "models"])
def test_points_are_numbered_in_the_order_of_a_matrix(lists):
    points = PointNumbering(lists["fields"], lists["harvesters"])
    assert points.paths[3:] == [
        ("harvesters", 0, "start"),
        ("harvesters", 0, "end"),
        ("harvesters", 2, "end"),
    ]
    assert points.by_field_id == {"z": 1, "7": 2}
    assert (points.starts, points.ends) == ([3, 2, 0, 0], [4, None, 5, 0])
