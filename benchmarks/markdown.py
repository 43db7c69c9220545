"""The pieces that both pages are made of."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.store import Results

COLOURS = {
    "mwoa": "#0072b2",
    "mwoa-paper": "#cc79a7",
    "woa": "#56b4e9",
    "OR-Tools": "#e69f00",
    "PyVRP": "#009e73",
    "VROOM": "#d55e00",
    "nearest field": "#777777",
}


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def circumstances_table(sections: dict[str, Results]) -> str:
    keys = list(dict.fromkeys(key for results in sections.values() for key in results.about))
    rows = [
        [f"`{name}`", *(results.about.get(key, "" if results.rows else "not run") for key in keys)]
        for name, results in sections.items()
    ]
    return table(["section", *(key.replace("_", " ") for key in keys)], rows)


def write(path: Path, blocks: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(block.strip() for block in blocks) + "\n")
    print(f"Wrote {path}")


def image(name: str, description: str) -> str:
    return f"![{description}](plots/{name}.png)"


@contextmanager
def plot(docs: Path, name: str, panels: int) -> Iterator[list[Any]]:
    """Axes to draw on, up to three in a row, saved with one legend for all."""
    from matplotlib.figure import Figure

    columns, rows = min(panels, 3), (panels + 2) // 3
    figure = Figure(figsize=(9, 0.6 + 2.7 * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(panels)]
    yield axes
    entries: dict[str, Any] = {}
    for one in axes:
        one.spines[["top", "right"]].set_visible(False)
        one.grid(alpha=0.25)
        one.set_axisbelow(True)
        one.tick_params(which="both", labelsize=8)
        handles, labels = one.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=len(entries), frameon=False
        )
    (docs / "plots").mkdir(parents=True, exist_ok=True)
    figure.savefig(docs / f"plots/{name}.png", dpi=100, metadata={"Software": None})
