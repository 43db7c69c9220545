"""From a finished schedule and what has happened since, to an ordinary request for the rest of the work."""

from app.planning.replanning.deriving import derive_replan
from app.planning.replanning.parent import Handover, Parent

__all__ = ["Handover", "Parent", "derive_replan"]
