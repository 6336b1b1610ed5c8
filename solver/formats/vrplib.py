"""VRPLIB, with the keys that LKH-3 adds."""

import math
import re
from array import array

import numpy as np

from ...common.source import Source, is_number
from ..instance import Instance
from ..instance_builder import InstanceBuilder, Site
from ..rounding import MAX_DECIMALS, Rounding
from .matrix import numbers_of

# The columns of each section that has a row for each node, by the names of `Site`.
_NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("ready", "due"),
    "SERVICE_TIME_SECTION": ("service",),
}
_SECTIONS = {*_NODE_SECTIONS, "DEPOT_SECTION", "EDGE_WEIGHT_SECTION"}
_KEYS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "SCALE",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
}  # fmt: skip
_TRIANGLES = {
    "LOWER_ROW": lambda size: np.tril_indices(size, -1),
    "LOWER_DIAG_ROW": np.tril_indices,
    "UPPER_ROW": lambda size: np.triu_indices(size, 1),
    "UPPER_DIAG_ROW": np.triu_indices,
}
_HEADING = re.compile(r"([A-Za-z][A-Za-z0-9_]*)(?:[ \t;]*(:)|[ \t;]|$)(.*)")


def read_vrplib(source: Source) -> InstanceBuilder:
    return _Reader(source).read()


def format_vrplib(instance: Instance, comment: str) -> str:
    """Of an instance whose distances follow from its coordinates."""
    assert instance.coordinates is not None
    keys = {
        "NAME": instance.name,
        "COMMENT": comment.lower(),  # the package vrplib stops at any line that holds EOF
        "TYPE": "CVRPTW",
        "DIMENSION": len(instance.ids),
        "VEHICLES": instance.vehicles or instance.customers,
        "CAPACITY": f"{instance.capacity / instance.load_scale:.12g}",
        "EDGE_WEIGHT_TYPE": "EUC_2D",
    }
    sections = {
        "NODE_COORD_SECTION": instance.coordinates,
        "DEMAND_SECTION": instance.demand[:, None] / instance.load_scale,
        "TIME_WINDOW_SECTION": np.column_stack([instance.ready, instance.due]) / instance.scale,
        "SERVICE_TIME_SECTION": instance.service[:, None] / instance.scale,
    }
    lines = [f"{key} : {value}" for key, value in keys.items()]
    for section, rows in sections.items():
        lines += [section]
        lines += [" ".join(f"{n:.12g}" for n in (node, *row)) for node, row in enumerate(rows, 1)]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.builder = source, InstanceBuilder(source.path.stem, source.error)
        self.keys: dict[str, tuple[str, int]] = {}
        self.rows: dict[str, dict[str, tuple[dict[str, float], int]]] = {}
        self.depots: list[str] = []
        self.weights = array("d")
        self.size: int | None = None

    def read(self) -> InstanceBuilder:
        self._scan()
        source, builder = self.source, self.builder
        if self._key("TYPE", "VRPTW") not in ("VRPTW", "CVRPTW", "ACVRPTW"):
            raise source.error(f"TYPE {self._key('TYPE')} is not modelled, only VRPTW")
        if "CAPACITY" in self.keys:
            builder.capacity = source.number(self._key("CAPACITY"), "CAPACITY")
        if "VEHICLES" in self.keys:
            builder.vehicles = source.whole(self._key("VEHICLES"), "VEHICLES")
        builder.places = order = self._add_sites()
        if self._key("EDGE_WEIGHT_TYPE", "EUC_2D") == "EXPLICIT":
            builder.distance = self._matrix(len(order))[np.ix_(order, order)]
        else:
            builder.rounding = self._rounding()
        return builder

    def _key(self, name: str, default: str = "") -> str:
        """Also points the source's errors at the key's line."""
        value, self.source.line = self.keys.get(name, (default, 0))
        return value.upper()

    def _scan(self) -> None:
        source, section = self.source, ""
        for text in source.lines():
            heading = _HEADING.match(text)
            name = heading[1].upper() if heading else ""
            if name == "EOF":
                break
            if name in self.keys or name in self.rows:
                if name != "COMMENT":
                    raise source.error(f"{name} is given twice")
            elif name in _SECTIONS:
                section, self.rows[name] = name, {}
            elif heading and name in _KEYS:
                section, self.keys[name] = "", (heading[3].strip(' \t;"'), source.line)
                if name == "DIMENSION":
                    self.size = source.whole(self.keys[name][0], name)
                    self.builder.require_size(self.size, source.line)
            elif heading and (self.keys or self.rows) and (heading[2] or "_" in name):
                raise source.error(f"{name} is not modelled, and ignoring it would mislead")
            elif section:
                self._add_row(section, text)
            elif self.keys and not text.startswith("#"):
                raise source.error(f"expected a key or a section, not {text[:40]!r}")
        self.last_line = source.line

    def _add_row(self, section: str, text: str) -> None:
        source = self.source
        if section == "EDGE_WEIGHT_SECTION":
            self.weights.extend(numbers_of(source, text))
            self.builder.require_size(math.isqrt(len(self.weights)), source.line)
            if self.size is not None and len(self.weights) > self.size**2:
                raise source.error(f"the matrix is too large for DIMENSION {self.size}")
            return
        node, *words = source.words(text)
        if section == "DEPOT_SECTION":
            self.depots += [self._id(word) for word in (node, *words) if word != "-1"]
            if len(self.depots) > 1:
                raise source.error("several depots are not modelled")
            return
        node, names, rows = self._id(node), _NODE_SECTIONS[section], self.rows[section]
        if len(words) != len(names):
            raise source.error(f"a row of {section} needs a node and {', '.join(names)}")
        if node in rows:
            raise source.error(f"the id {node} is repeated in {section}")
        values = {name: source.number(word, name) for name, word in zip(names, words, strict=True)}
        for name, value in values.items():
            self.builder.require_value(node, name, value, source.line)
        if "due" in values:
            self.builder.require_window(node, values["ready"], values["due"], source.line)
        rows[node] = values, source.line
        self.builder.require_size(len(rows), source.line)

    def _id(self, word: str) -> str:
        if not is_number(word):
            raise self.source.error(f"a node must be a number, not {word[:40]!r}")
        return str(self.source.whole(word, "a node"))

    def _add_sites(self) -> list[int]:
        """Return the nodes' places in the matrix, the depot's first."""
        error = self.source.error
        for section in ("DEMAND_SECTION", "TIME_WINDOW_SECTION"):
            if not self.rows.get(section):
                raise error(f"{section} is missing; is the file cut short?", self.last_line)
        nodes = sorted(self.rows["DEMAND_SECTION"], key=int)
        sections = [section for section in _NODE_SECTIONS if section in self.rows]
        for section in sections:
            rows, expected = self.rows[section], self.size or len(nodes)
            line = max((line for _, line in rows.values()), default=self.last_line)
            if len(rows) != expected:
                raise error(f"{section} has {len(rows)} nodes and DIMENSION is {expected}", line)
            if strangers := sorted(rows.keys() - set(nodes)):
                raise error(f"node {strangers[0]} is not in DEMAND_SECTION", rows[strangers[0]][1])
        depot = self.depots[0] if self.depots else nodes[0]
        if depot not in nodes:
            raise error(f"the depot {depot} is not among the nodes", 0)
        service = self.source.number(self._key("SERVICE_TIME", "0"), "SERVICE_TIME")
        order = sorted(range(len(nodes)), key=lambda place: nodes[place] != depot)
        for node in (nodes[place] for place in order):
            values: dict = {"x": None, "y": None, "service": 0 if node == depot else service}
            for section in reversed(sections):
                values |= self.rows[section][node][0]
            self.builder.add(Site(node, **values), self.rows["DEMAND_SECTION"][node][1])
        return order

    def _matrix(self, size: int) -> np.ndarray:
        if self._key("SCALE", "1") != "1":
            raise self.source.error("SCALE with an explicit matrix is ambiguous; remove it")
        shape, weights = self._key("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), np.frombuffer(self.weights)
        if shape != "FULL_MATRIX" and shape not in _TRIANGLES:
            raise self.source.error(f"EDGE_WEIGHT_FORMAT {shape} is not supported")
        diagonal = size if "DIAG" in shape else 0
        expected = size**2 if shape == "FULL_MATRIX" else size * (size - 1) // 2 + diagonal
        if len(weights) != expected:
            message = f"EDGE_WEIGHT_SECTION has {len(weights)} numbers and needs {expected}"
            raise self.source.error(message, self.last_line)
        if shape == "FULL_MATRIX":
            return weights.reshape(size, size)
        matrix = np.zeros((size, size))
        matrix[_TRIANGLES[shape](size)] = weights
        return matrix + matrix.T

    def _rounding(self) -> Rounding:
        """As in LKH-3, SCALE says how many steps of a rounded distance make one unit."""
        scale = self.source.whole(self._key("SCALE", "1"), "SCALE")
        decimals = len(str(scale)) - 1
        if scale != 10**decimals or decimals > MAX_DECIMALS:
            raise self.source.error(f"SCALE must be a power of ten up to a million, not {scale}")
        kind = self._key("EDGE_WEIGHT_TYPE", "EUC_2D")
        modes = {
            "EUC_2D": "nearest",
            "EXACT_2D": "nearest",
            "FLOOR_2D": "truncate",
            "CEIL_2D": "up",
        }
        if kind not in modes:
            raise self.source.error(f"EDGE_WEIGHT_TYPE {kind} is not supported")
        if self.weights:
            raise self.source.error(f"EDGE_WEIGHT_SECTION needs the type EXPLICIT, not {kind}")
        if "SCALE" not in self.keys and modes[kind] == "nearest":
            return Rounding() if kind == "EUC_2D" else Rounding.parse("exact")
        return Rounding(modes[kind], decimals)
