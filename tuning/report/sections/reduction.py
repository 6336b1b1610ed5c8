"""The reduced space beside the full one."""

from ...records.reduction import ReductionRecord
from ..blocks import Block, Cell, Table, Text


def blocks(record: ReductionRecord) -> list[Block]:
    rows = [[d.parameter, d.old, d.new, Cell(d.reason, kind="sentence")] for d in record.decisions]
    narrowed = sum(decision.old != decision.new for decision in record.decisions)
    budget = f" The reduced scenario has a budget of {record.budget:,} runs." * bool(record.budget)
    return [
        Text(f"Narrowed or fixed: {narrowed} of {len(rows)} parameters.{budget}"),
        Table(["Parameter", "Full space", "Reduced space", "Why"], rows),
    ]
