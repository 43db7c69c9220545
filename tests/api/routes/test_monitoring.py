"""The route `/metrics`."""

from datetime import datetime

from prometheus_client.parser import text_string_to_metric_families

from app.store import tables
from tests.support.bodies import endless, scattered, smallest
from tests.support.database import migrated_engine
from tests.support.servers import Server, read_metrics


def test_metrics_count_what_other_processes_did(database_url, tmp_path):
    with Server(database_url, tmp_path) as server, migrated_engine(database_url) as engine:
        solved = server.solve(scattered(max_evaluations=500))
        server.client.delete(f"/schedules/{solved['id']}")
        with engine.begin() as connection:
            connection.execute(
                tables.workers.insert().values(id="gone", beats=1, seen_at=datetime(2020, 1, 1))
            )
        running = server.submit(endless())
        server.wait_for_log(f"Schedule {running} started")
        cancelled, broken = server.submit(smallest()), server.submit(smallest())
        server.client.post(f"/schedules/{cancelled}/cancel")
        with engine.begin() as connection:
            connection.execute(tables.requests.update().values(body="{}").filter_by(schedule_id=broken))
        now = read_metrics(server)
        assert [now[f"harvest_{name}"] for name in ("queue_depth", "jobs_running", "workers")] == [1, 1, 1]
        assert now["harvest_queue_oldest_age_seconds"] > 0

        server.client.post(f"/schedules/{running}/cancel")
        assert server.get(broken, wait_s=120)["status"] == "failed"
        now = read_metrics(server)
        ends = [
            now[f'harvest_jobs_finished_total{{status="{end}"}}']
            for end in ("succeeded", "failed", "cancelled")
        ]
        assert ends == [1, 1, 2]
        assert now['harvest_job_failures_total{code="internal_error"}'] == 1
        assert now["harvest_queue_depth"] == now["harvest_queue_oldest_age_seconds"] == 0
        assert now["harvest_solve_gap_sum"] == solved["result"]["gap"] > 0
        assert now["harvest_solve_duration_seconds_sum"] >= solved["result"]["solver"]["runtime_s"]
        assert [now[f'harvest_solve_gap_bucket{{le="{bound}"}}'] for bound in ("0.0", "+Inf")] == [0, 1]
        families = text_string_to_metric_families(server.client.get("/metrics").text)
        assert sum(family.type == "histogram" for family in families) == 2
