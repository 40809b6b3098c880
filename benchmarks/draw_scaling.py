"""Draws docs/images/scaling.png: time and memory against the size of the team."""

from __future__ import annotations

from pathlib import Path

from ccmrmp_fast._bench import worlds
from measuring import in_fresh_process

SERIES = {
    "open ground, equal density and trips": (worlds.open_ground, [10, 30, 100, 300, 1000, 3000, 10_000]),
    "one warehouse of 340 × 164 m": (worlds.warehouse, [10, 30, 100, 300, 1000, 3000, 5000]),
}

if __name__ == "__main__":
    import matplotlib.pyplot as plt  # here, or it would count in the memory of each measured process

    figure, (time, memory) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    for label, (make, sizes) in SERIES.items():
        costs = [in_fresh_process(make, robots, solves=3 if robots <= 1000 else 1) for robots in sizes]
        print(label, *zip(sizes, costs, strict=True), sep="\n  ")
        time.loglog(sizes, [cost.seconds for cost in costs], "o-", label=label)
        memory.loglog(sizes, [cost.peak_megabytes for cost in costs], "o-")
    for axes, quantity in ((time, "seconds to a certified plan"), (memory, "peak memory of the process, MB")):
        axes.set(xlabel="robots", ylabel=quantity)
        axes.grid(alpha=0.3)
    time.legend(frameon=False, fontsize=8)
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "scaling.png", dpi=100)
