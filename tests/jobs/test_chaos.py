"""The short form of the chaos benchmark."""

import json

import pytest

from app.planning import plan_harvest
from app.schemas.parsing import parse_request
from tests.support.chaos import Job, numbered_request, run_chaos, verdict


@pytest.mark.usual_database("postgres")
def test_no_job_is_lost_among_kills_and_a_crash(database_kind, tmp_path):
    report = run_chaos(database_kind, tmp_path, jobs=30, kills=2, crashes=1)
    assert report.faults == []
    # Two kills cannot use up a job's three starts, so none may fail.
    assert report.verdicts == {"valid": 30}
    assert report.injected.total() == (5 if database_kind == "postgres" else 4)


def test_the_verdict_detects_each_kind_of_failure():
    request = numbered_request(1)
    result = plan_harvest(parse_request(json.dumps(request).encode()), threads=1).model_dump(mode="json")
    good = {"status": "succeeded", "error": None, "result": result, "finished_at": "1"}
    died, broke = (
        good | {"status": "failed", "error": {"code": code, "detail": "…"}}
        for code in ("worker_died", "internal_error")
    )
    for word, job, last in [
        ("valid", Job(request, "1", good), good),
        ("failed", Job(request, "1", died), died),
        ("lost", Job(request, "1", good), None),
        ("stuck", Job(request, "1"), good),
        ("changed", Job(request, "1", good), good | {"finished_at": "2"}),
        ("invalid", Job(request, "1", broke), broke),
        ("invalid", Job(numbered_request(2), "1", good), good),
    ]:
        assert verdict(job, last)[0] == word
