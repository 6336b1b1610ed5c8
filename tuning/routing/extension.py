"""What the tuner is told of routing. Imports are late, so that the command line starts quickly."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...scenarios import catalogue
from ..extension import Extension
from .options import PresetOptions, SolverOptions

if TYPE_CHECKING:
    from ..options.influence import InfluenceOptions
    from ..options.shared import Overrides
    from ..scenario import Scenario
    from ..space import Configuration
    from ..study.plan import Plan
    from ..targets.base import Target


class Routing(Extension):
    target_options = SolverOptions
    preset_options = PresetOptions

    def commands(self) -> list[Callable[..., None]]:
        from .cli.instance_sets import compare, download, generate, scenarios
        from .cli.solving import check, solve

        return [solve, check, generate, scenarios, compare, download]

    def target_kinds(self) -> "list[type[Target]]":
        from .target import SolverTarget

        return [SolverTarget]

    def target_behind(self, runner: Path, folder: Path) -> "Target | None":
        from .settings_files import RUNNER_NAME, read_settings
        from .target import SolverTarget

        return SolverTarget(**read_settings(folder)) if runner.name == RUNNER_NAME else None

    def scenario_names(self) -> list[str]:
        return list(catalogue.BUILT_IN)

    def scenario(self, name: str, overrides: "Overrides") -> "Scenario":
        from .built_in import built_in

        return built_in(catalogue.find(name), overrides)

    def published_elite(self, name: str) -> "Configuration":
        return catalogue.find(name).elite

    def plan_preset(
        self, preset: Any, overrides: "Overrides", neighbours: "InfluenceOptions"
    ) -> "Plan":
        from .presets import plan_preset

        return plan_preset(preset, overrides, neighbours)
