"""The OpenAPI file and its page."""

import re

from tests.referee import check_result


def test_every_example_solves(sqlite_server):
    operation = sqlite_server.client.get("/openapi.json").json()["paths"]["/schedules"]["post"]
    examples = operation["requestBody"]["content"]["application/json"]["examples"]
    assert examples
    for example in examples.values():
        check_result(example["value"], sqlite_server.solve(example["value"])["result"])


def test_every_reference_resolves_and_every_error_is_a_problem(sqlite_server):
    response = sqlite_server.client.get("/openapi.json")
    document = response.json()
    referenced = set(re.findall(r'"#/components/schemas/([^"]+)"', response.text))
    assert referenced == set(document["components"]["schemas"])
    media_types = {
        media_type
        for operations in document["paths"].values()
        for operation in operations.values()
        for status, answer in operation["responses"].items()
        if int(status) >= 400
        for media_type in answer["content"]
    }
    assert media_types == {"application/problem+json"}


def test_the_page_loads_everything_from_the_service(sqlite_server):
    page = sqlite_server.client.get("/docs").text
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert any(address.endswith(".js") for address in addresses)
    for address in addresses:
        assert address.startswith("/docs/")
        assert sqlite_server.client.get(address).status_code == 200
