# TEMPORARY
from app.schemas.parsing import parse_evaluation

__all__ = ["parse_evaluation"]
