"""What to optimise, how, and for how long."""

from dataclasses import dataclass
from typing import Literal, get_args

Objective = Literal["makespan", "total_time"]
WhenShort = Literal["most_fields", "most_area"]
Algorithm = Literal["mwoa", "mwoa-paper", "woa"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The same `seed` and `max_evaluations`, with no time limit, give the same plan on any `threads`."""

    objective: Objective = "makespan"
    algorithm: Algorithm = "mwoa"
    use_all_harvesters: bool = False
    time_limit_s: float | None = None
    """Counted from the call. At 0 the first plan is returned."""
    max_evaluations: int | None = None
    target_gap: float = 0.0
    """Stops once the plan is proven to be this close to the optimum."""
    seed: int = 0
    threads: int = 1
    when_short: WhenShort = "most_fields"
    """What to keep when not all fits. `most_area` may leave one field of each harvester part cut."""
    promptness: float = 0.02
    """The share of total time that may be spent on cutting ripe and important fields sooner."""

    @property
    def allows_part_cuts(self) -> bool:
        return self.when_short != "most_fields"

    def __post_init__(self) -> None:
        if self.objective not in get_args(Objective):
            raise ValueError(f"objective must be one of {get_args(Objective)}")
        if self.algorithm not in get_args(Algorithm):
            raise ValueError(f"algorithm must be one of {get_args(Algorithm)}")
        if self.when_short not in get_args(WhenShort):
            raise ValueError(f"when_short must be one of {get_args(WhenShort)}")
        if not 0 <= self.promptness <= 1:
            raise ValueError("promptness must be from 0 to 1")
        if self.time_limit_s is None and self.max_evaluations is None:
            raise ValueError("give time_limit_s, max_evaluations or both")
        if self.time_limit_s is not None and not self.time_limit_s >= 0:
            raise ValueError("time_limit_s must be 0 or more")
        if self.max_evaluations is not None and self.max_evaluations < 1:
            raise ValueError("max_evaluations must be 1 or more")
        if not 0 <= self.target_gap <= 1:
            raise ValueError("target_gap must be from 0 to 1")
        if self.seed < 0 or self.threads < 1:
            raise ValueError("seed must be 0 or more, and threads 1 or more")
