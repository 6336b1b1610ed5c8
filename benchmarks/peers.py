"""Optuna and SMAC3 as their manuals set them up for a mean over instances.

Neither plans by its budget. Each yields its incumbent after every run, so one tuning serves all budgets.
"""

import logging
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from vrptune.benchmarks.programs import Program, Values

# Optuna's advice for its Wilcoxon pruner.
_P_THRESHOLD = 0.1


def by_optuna(
    cost: Callable[[Values, str, int], float],
    instances: list[str],
    suggested: Callable[[Any], Values],
    seed: int,
    sampler: str = "TPE",
) -> Iterator[Values]:
    """Its TPE or its GP sampler with the Wilcoxon pruner, over one fixed seed for each instance."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
    rng = np.random.default_rng(seed)
    seeds = rng.integers(2**31, size=len(instances)).tolist()
    study = optuna.create_study(
        sampler=optuna.samplers.TPESampler(seed=seed, multivariate=True, group=True)
        if sampler == "TPE"
        else optuna.samplers.GPSampler(seed=seed),
        pruner=optuna.pruners.WilcoxonPruner(p_threshold=_P_THRESHOLD),
    )
    least, incumbent, known = np.inf, {}, np.zeros(len(instances))
    while True:
        trial, costs = study.ask(), np.full(len(instances), np.nan)
        configuration = suggested(trial)
        for index in rng.permutation(len(instances)).tolist():
            costs[index] = cost(configuration, instances[index], seeds[index])
            trial.report(costs[index], index)
            if costs.mean() < least:
                least, incumbent, known = costs.mean(), configuration, costs
            yield incumbent or configuration
            if trial.should_prune():
                break
        # Instances differ in scale, so a pruned trial is valued by its difference from the best.
        study.tell(trial, least + abs(np.nanmean(costs - known)))


def suggested(program: Program, trial: Any) -> Values:
    values: Values = {}
    for name, parameter in program.space.items():
        conditions = (parameter.when or {}).items()
        if any(values.get(parent) not in allowed for parent, allowed in conditions):
            continue
        if isinstance(domain := parameter.values, list):
            values[name] = trial.suggest_categorical(name, domain)
        else:
            suggest = trial.suggest_int if isinstance(domain[0], int) else trial.suggest_float
            values[name] = suggest(name, *domain, log=parameter.log)
    return values


def by_smac(program: Program, seed: int) -> Iterator[Values]:
    """Its facade for algorithm configuration. An instance's one feature is its place in the list."""
    import joblib
    import smac
    from smac.model.random_forest.random_forest import EPMRandomForest
    from smac.runhistory import TrialValue

    def plain(configuration: Any) -> Values:
        return {str(name): np.array(value).item() for name, value in configuration.items()}

    forest: Any = EPMRandomForest
    forest.predict_marginalized_over_instances_batch = _means_over_instances
    logging.getLogger("smac").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", category=RuntimeWarning, module="numpy")
    # Its forest would start threads for each prediction, which is slower.
    with tempfile.TemporaryDirectory() as out, joblib.parallel_config("sequential"):
        scenario = smac.Scenario(
            _configuration_space(program, seed),
            output_directory=Path(out),
            n_trials=10**6,
            instances=program.instances,
            instance_features={name: [place] for place, name in enumerate(program.instances)},
            seed=seed,
        )
        facade = smac.AlgorithmConfigurationFacade(scenario, logging_level=False)
        while True:
            trial = facade.ask()
            cost = program.cost(plain(trial.config), trial.instance, trial.seed)
            facade.tell(trial, TrialValue(cost), save=False)
            yield plain(facade.intensifier.get_incumbent())


def _means_over_instances(
    forest: Any, points: np.ndarray, features: np.ndarray, _: bool
) -> np.ndarray:
    """By point and tree, as SMAC3's own method. That makes a task of each tree and instance, which
    takes most of a tuning's time.
    """
    points = np.atleast_2d(points)
    rows = np.hstack([points.repeat(len(features), axis=0), np.tile(features, (len(points), 1))])
    costs = [tree.tree_.predict(rows.astype(np.float32)) for tree in forest.estimators_]
    return np.reshape(costs, (len(costs), len(points), -1)).mean(axis=2).T


def _configuration_space(program: Program, seed: int) -> Any:
    import ConfigSpace

    space = ConfigSpace.ConfigurationSpace(seed=seed)
    for name, parameter in program.space.items():
        if isinstance(domain := parameter.values, list):
            space.add(ConfigSpace.Categorical(name, domain))
        else:
            kind = ConfigSpace.Integer if isinstance(domain[0], int) else ConfigSpace.Float
            space.add(kind(name, domain, log=bool(parameter.log)))
        for parent, allowed in (parameter.when or {}).items():
            space.add(ConfigSpace.InCondition(space[name], space[parent], allowed))
    return space
