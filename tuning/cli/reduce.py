"""`vrptune reduce`."""

import vrptune

from ...common.options import keywords
from ..options.influence import ReduceOptions
from .flags import Out, TuningFolder, with_flags
from .printing import print_report_path


@with_flags
def reduce(folder: TuningFolder, out: Out, *, options: ReduceOptions) -> None:
    """Write a smaller scenario from a tuning's neighbourhood study."""
    from ..history.folder import read_folder
    from ..records.reduction import ReductionRecord

    for row in vrptune.reduce(folder, out, **keywords(options)).itertuples():
        print(f"{row.parameter}: ({row.old}) -> ({row.new}): {row.reason}")
    with read_folder(folder) as opened:
        if record := opened.read(ReductionRecord):
            print(record.summary)
    print(f"The new scenario is {out / 'scenario.txt'}")
    print_report_path(folder)
