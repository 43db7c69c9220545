"""The public instances, solved through HTTP and checked by the referee."""

import json

import pytest

from tests.referee import check_result

NAMES = ["paper-60", "plots-120", "parcels-40", "parcels-150", "parcels-500", "parcels-1491"]


def read_instance(shared_folder, name):
    return json.loads((shared_folder / "instances" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NAMES)
def test_an_instance_gets_a_valid_plan(server, shared_folder, name):
    request = read_instance(shared_folder, name)
    request["options"] = request.get("options", {}) | {"time_limit_s": 0.3}
    check_result(request, server.solve(request)["result"])


def test_the_papers_case_is_near_optimal_with_default_options(sqlite_server, shared_folder):
    request = read_instance(shared_folder, "paper-60")
    request.pop("options", None)
    result = sqlite_server.solve(request)["result"]
    check_result(request, result)
    # From the proven bound to 0.5% over the best known plan.
    assert 2573.4 <= result["makespan_s"] <= 2589
