"""A worker or a relief, as the child process that `app.jobs.child` starts."""

import sys

from app.jobs.loading import few_collections

with few_collections():
    from app.jobs.worker import run_as_child

run_as_child(*sys.argv[1:])
