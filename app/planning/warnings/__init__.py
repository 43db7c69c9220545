"""The warnings of a result: likely errors in a valid request, and what the plan could not do as asked."""

from app.planning.warnings.plan import plan_warnings as plan_warnings
from app.planning.warnings.plan import time_limit_warning as time_limit_warning
from app.planning.warnings.request import request_warnings as request_warnings
