"""The ways in which a valid request can end without a plan."""


class PlanningError(Exception):
    """A cause outside the solver. `code` and `detail` become the schedule's `error`."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


class StoppedBeforePlanError(Exception):
    """The stop flag was raised while the roads were being fetched."""
