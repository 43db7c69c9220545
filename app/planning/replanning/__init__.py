"""Derives an ordinary request for the remaining work from a schedule and what has happened since."""

from app.planning.replanning.parent import Handover, Parent
from app.planning.replanning.replan import derive_replan

__all__ = ["Handover", "Parent", "derive_replan"]
