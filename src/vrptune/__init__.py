"""vrptune's public API: the names in `__all__`. Every submodule is private and may change."""

import os
from importlib import import_module
from typing import Any

__version__ = "1.3.0"

# In a checkout the packages lie at its top, beside src/; a wheel has them in this folder.
if not os.path.isdir(os.path.join(__path__[0], "tuning")):
    __path__.append(os.path.dirname(os.path.dirname(__path__[0])))

# Imported on first use: pandas and seaborn alone would add a second to every command.
# Editors and type checkers read __init__.pyi, which `make docs` writes.
_MODULES = {
    "instance_generator.generator": ("generate",),
    "common.errors": ("FleetError", "InputError", "VrptuneError"),
    "solver.components": ("register",),
    "solver.evaluation": ("Evaluation", "Stop", "evaluate"),
    "solver.formats.arrays": ("instance_from_arrays", "instance_from_frame"),
    "solver.formats.front_file": ("read_front", "write_front"),
    "solver.formats.reader": ("read_instance",),
    "solver.formats.solution_file": ("read_sol", "write_schedule", "write_sol"),
    "solver.front": ("Front", "Solution"),
    "solver.instance": ("Instance",),
    "solver.solving": ("SolveInterrupted", "solve"),
    "tuning.routing.front_figure": ("plot_front",),
    "tuning.routing.compare": ("compare",),
    "tuning.api.compare_table": ("compare_table",),
    "tuning.routing.downloading": ("download",),
    "tuning.routing.exporting": ("export_scenario", "list_scenarios"),
    "tuning.from_python.space": ("Parameter",),
    "tuning.api.history": ("history",),
    "tuning.api.influence": ("influence",),
    "tuning.api.plot_influence": ("plot_influence",),
    "tuning.api.reduce": ("reduce",),
    "tuning.api.report": ("report",),
    "tuning.api.session": ("Session", "Trial", "session"),
    "tuning.api.study": ("study",),
    "tuning.api.study_result": ("StudyResult",),
    "tuning.api.tune": ("tune",),
    "tuning.api.uhv": ("uhv",),
    "tuning.api.validate": ("validate",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vrptune' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
