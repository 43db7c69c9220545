"""The plots of docs/benchmarks.md."""

from pathlib import Path

import numpy as np

from benchmarks import sections as plan
from benchmarks.markdown import COLOURS, image, plot
from benchmarks.peers import MODULES
from benchmarks.report.figures import middle
from benchmarks.store import Results


def race(results: Results, known: dict[str, float], docs: Path) -> str:
    names = [name for name in known if results.where(instance=name)]
    with plot(docs, "race", len(names)) as panels:
        for axes, name in zip(panels, names, strict=True):
            for row in results.where(instance=name, solver="mwoa"):
                if row["makespan_s"] is not None:
                    times_s, best_s = np.transpose([*row["history"], [row["wall_s"], row["makespan_s"]]])
                    style = "-" if row["limit_s"] == plan.LIMIT_S else ":"
                    look = {"color": COLOURS["mwoa"], "label": f"mwoa, {row['limit_s']} s", "linewidth": 1.2}
                    axes.step(times_s, 100 * (best_s / known[name] - 1), style, where="post", **look)
            for peer in MODULES:
                wall_s, best_s = (middle(results, name, key, solver=peer) for key in ("wall_s", "makespan_s"))
                axes.plot(wall_s, 100 * (best_s / known[name] - 1), "o", color=COLOURS[peer], label=peer)
            axes.set_yscale("symlog", linthresh=1)
            axes.set_yticks([-1, 0, 1, 3, 10, 30], ["-1", "0", "1", "3", "10", "30"])
            axes.set(title=name, xscale="log", xlim=(0.01, 40), xlabel="seconds")
        for axes in panels[::3]:
            axes.set_ylabel("% over the best known")
    return image("race", "Each run of mwoa over time, and where each peer ended")


def growth(results: Results, docs: Path) -> str:
    measures = {"first_plan_s": "seconds to a first plan", "added_mb": "added memory (MB)"}
    with plot(docs, "growth", len(measures)) as panels:
        for axes, (key, label) in zip(panels, measures.items(), strict=True):
            values = [middle(results, name, key, limit_s=plan.SCALE_FIRST_S) for name in plan.SCALE_INSTANCES]
            axes.plot(plan.SCALE_FIELDS, values, "o-", color=COLOURS["mwoa"])
            axes.set(xlabel="fields, with 200 harvesters", ylabel=label, xlim=(0, None), ylim=(0, None))
    return image("growth", "Set-up time and memory against the number of fields")
