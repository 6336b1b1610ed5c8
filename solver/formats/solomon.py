"""Solomon's text format, which Gehring and Homberger use too."""

from ...common.source import Source, is_number
from ..instance import Instance
from ..instance_builder import InstanceBuilder, Site

_COLUMNS = ("x", "y", "demand", "ready time", "due date", "service time")


def read_solomon(source: Source) -> InstanceBuilder:
    builder = InstanceBuilder(source.path.stem, source.error)
    heading = ""
    for text in source.lines():
        words = source.words(text)
        if text.upper() == "EOF":
            break
        # A depot's row with one spoilt cell must be refused, not skipped as a heading.
        is_row = all(map(is_number, words[:2])) or sum(map(is_number, words)) >= len(_COLUMNS)
        if not builder.sites and not is_row:
            heading = text.upper()
            _refuse_other_columns(source, heading)
        elif builder.capacity is None and len(words) == 2 and not builder.sites:
            builder.vehicles = source.whole(words[0], "the number of vehicles")
            builder.capacity = source.number(words[1], "the capacity")
        elif builder.sites or builder.capacity is not None or "CUST" in heading or len(words) >= 7:
            builder.add(_site(source, words), source.line)
    return builder


def _refuse_other_columns(source: Source, heading: str) -> None:
    if heading.startswith(("CUST", "TASK")) and "PICK" in heading:
        raise source.error("pick-ups are not modelled")


def _site(source: Source, words: list[str]) -> Site:
    if len(words) == 9:
        raise source.error("9 columns mean pick-ups and deliveries, which are not modelled")
    if len(words) != 7:
        raise source.error(
            f"expected 7 columns (id, {', '.join(_COLUMNS)}) and found {len(words)}; "
            "is the file cut short?"
        )
    x, y, demand, ready, due, service = map(source.number, words[1:], _COLUMNS)
    return Site(words[0], x, y, demand, ready, due, service)


def format_solomon(instance: Instance, comment: str) -> str:
    """The comment fills the blank line under the name, since some readers count lines."""
    assert instance.coordinates is not None
    capacity = instance.capacity / instance.load_scale
    lines = [instance.name, f"# {comment}", "VEHICLE", "NUMBER     CAPACITY"]
    lines += [f"{instance.vehicles or instance.customers:5} {capacity:12.12g}", "", "CUSTOMER"]
    lines += ["CUST NO.   XCOORD.   YCOORD.    DEMAND READY TIME  DUE DATE SERVICE TIME", ""]
    for site, point in enumerate(instance.coordinates):
        times = (t[site] / instance.scale for t in (instance.ready, instance.due, instance.service))
        figures = (*point, instance.demand[site] / instance.load_scale, *times)
        lines.append(f"{instance.ids[site]:>8}" + "".join(f" {n:9.12g}" for n in figures))
    return "\n".join(lines) + "\n"
