"""Times bare routes, as a peer or a baseline gives them."""

from tests.referee import rules


def completions_s(request, routes):
    """When each harvester is home. `routes` lists field ids for each harvester, in the request's order.

    Raises AssertionError unless every field is cut once, by a harvester that can.
    """
    fields = {str(field["id"]): field for field in request["fields"]}
    assert len(routes) == len(request["harvesters"]), "there must be one route for each harvester"
    assert sorted(stop for route in routes for stop in route) == sorted(fields), "each field must be cut once"
    completions = []
    for harvester, route in zip(request["harvesters"], routes, strict=True):
        here, clock_s = request["depot"], 0.0
        for field in map(fields.get, route):
            work_s = rules.work_s(field, harvester)
            assert work_s is not None, f"harvester {harvester['id']} cannot take field {field['id']}"
            clock_s += rules.drive_s(harvester, here, field["location"]) + work_s
            here = field["location"]
        completions.append(clock_s + rules.drive_s(harvester, here, request["depot"]))
    return completions
