"""The entry point of a worker that `app.jobs.supervisor` starts."""

import sys

from app.processes import reduced_gc, stop_with_parent

migrated = stop_with_parent()
with reduced_gc():
    from app.jobs.worker import run_as_child

run_as_child(migrated, *sys.argv[1:])
