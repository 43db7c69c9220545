# TEMPORARY
from app.api.tasks import export_stored

__all__ = ["export_stored"]
