# TEMPORARY
from tests.support.bodies import *  # noqa: F403
