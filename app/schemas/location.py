# TEMPORARY
from app.schemas.geometry import GlobePoint

__all__ = ["GlobePoint"]
