"""Where `routing/` plugs in. Without that package the tuner works, with nothing built in."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..common.errors import InputError
from ..common.options import Options

if TYPE_CHECKING:
    from .options.influence import InfluenceOptions
    from .options.shared import Overrides
    from .scenario import Scenario
    from .space import Configuration
    from .study.plan import Plan
    from .targets.base import Target


class Extension:
    """What a package of built-in targets adds. The command line loads it, so it imports late."""

    target_options: type[Options] = Options
    preset_options: type[Options] = Options

    def commands(self) -> list[Callable[..., None]]:
        return []

    def target_kinds(self) -> "list[type[Target]]":
        return []

    def target_behind(self, runner: Path, folder: Path) -> "Target | None":
        """The built-in target that a scenario's runner and execDir stand for, if any."""
        return None

    def scenario_names(self) -> list[str]:
        return []

    def scenario(self, name: str, overrides: "Overrides") -> "Scenario":
        """One of `scenario_names`, its instances not yet generated."""
        raise NotImplementedError

    def published_elite(self, name: str) -> "Configuration":
        """The elite that one of `scenario_names` comes with."""
        raise NotImplementedError

    def plan_preset(
        self, preset: Any, overrides: "Overrides", neighbours: "InfluenceOptions"
    ) -> "Plan":
        raise InputError("there is no preset here; give a scenario")


@cache
def extension() -> Extension:
    name = f"{__package__}.routing"
    return import_module(f"{name}.extension").Routing() if find_spec(name) else Extension()
