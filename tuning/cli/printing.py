"""What several commands print."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...common.ownership import our_place

if TYPE_CHECKING:
    import pandas as pd

_MOST_RANKS = 10


def print_table(table: "pd.DataFrame") -> None:
    print(table.to_string(index=False, na_rep="", float_format="{:.4f}".format))


def print_report_path(folder: Path) -> None:
    print(f"The report is {our_place(folder / 'report.html')}")


def print_answer(folder: Path) -> None:
    """That of a tuning, or of each full-space tuning of a study."""
    from ..report.terminal import summary

    for line in summary(folder):
        print(line)
    if (path := our_place(folder / "shared-space.csv")).is_file():
        import pandas as pd

        print("The second races shared one space. Beside the paper's Table 4:")
        print_table(pd.read_csv(path, dtype=str)[["parameter", "ours", "published"]])


def print_influence(folder: Path) -> None:
    """The parameters that matter most, the verdict on each elite, and what to run next."""
    from ..analysis.influence.sentences import about_the_ablation, about_the_simplest
    from ..report.contents import Contents
    from ..report.from_neighbours import boxes_for_the_rest, tuning_on
    from ..report.next_step import next_step

    contents = Contents(folder)
    if not (contents.tuned and (study := contents.influence)):
        return
    for elite in study.elites:
        ranking = study.ranking[study.ranking["elite"] == elite]
        for row in ranking.head(_MOST_RANKS).itertuples():
            ranks = f" ({row.rank_first} to {row.rank_last})" * (row.rank_first != row.rank_last)
            print(f"Rank {row.rank}{ranks}: {row.finding}")
        if len(ranking) > _MOST_RANKS:
            print(f"All {len(ranking)} are in {our_place(folder / 'ranking.csv')}")
        print(study.claim(elite))
        print(f"{folder}: {study.name(elite)} {study.verdict(elite)}.")
    for ablation in study.ablations.values():
        print(about_the_ablation(ablation, contents.default_name))
        if sentence := about_the_simplest(ablation, contents.default_name):
            print(sentence)
    if line := boxes_for_the_rest(contents, str(folder)):
        print(f"To fill the thin boxes of parameters that matter: {line}")
    why, command = next_step(contents, contents.tuned, str(folder))
    if (line := tuning_on(contents, contents.tuned, str(folder))) not in (None, command):
        print(f"To tune on from the best neighbour: {line}")
    print(f"Next, to {why}: {command}")
