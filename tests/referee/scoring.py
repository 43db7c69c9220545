"""Times bare routes, as a peer or a baseline gives them."""

from tests.referee import rules
from tests.referee.legs import DEPOT, Legs


def completions_s(request, routes):
    """When each harvester is home. `routes` lists field ids for each harvester, in the request's order.

    Raises AssertionError unless every field is cut once, by a harvester that can.
    """
    fields = {str(field["id"]): field for field in request["fields"]}
    assert len(routes) == len(request["harvesters"]), "there must be one route for each harvester"
    assert sorted(stop for route in routes for stop in route) == sorted(fields), "each field must be cut once"
    legs, completions = Legs(request), []
    for harvester, route in zip(request["harvesters"], routes, strict=True):
        here, clock_s = DEPOT, 0.0
        for field in map(fields.get, route):
            work_s = rules.work_s(field, harvester)
            assert work_s is not None, f"harvester {harvester['id']} cannot take field {field['id']}"
            clock_s += legs.between(here, str(field["id"])).time_s(harvester) + work_s
            here = str(field["id"])
        completions.append(clock_s + legs.between(here, DEPOT).time_s(harvester))
    return completions
