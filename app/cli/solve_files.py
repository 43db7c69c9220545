# TEMPORARY
from app.cli.solve_input import Sources, request_body

__all__ = ["Sources", "request_body"]
