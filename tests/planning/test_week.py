# TEMPORARY
from tests.planning.support import job, week

__all__ = ["job", "week"]
