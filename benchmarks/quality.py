"""The paper's variants: uHV against time."""

import pandas as pd

from .boards import score, show_board, solve_set
from .common import show


def main() -> None:
    curve = {
        variant: {s: score(solve_set("solomon", variant, s, 3))["uhv"].mean() for s in times}
        for variant, times in (("fbd2", (0.05, 0.1, 0.15, 0.2, 0.5)), ("bd2", (0.15, 0.5)))
    }
    print("mean uHV on Solomon's set with 3 seeds, by seconds a run")
    show(pd.DataFrame(curve))
    show_board("fbd2, Solomon, 0.5 s", solve_set("solomon", "fbd2", 0.5, 3))
    show_board("fbd2, 200 customers, 2 s", solve_set("homberger200", "fbd2", 2))
