# TEMPORARY
from app.schemas.geometry import MAX_LONGITUDE, Boundary

__all__ = ["MAX_LONGITUDE", "Boundary"]
