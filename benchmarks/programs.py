"""Real programs as tuning problems. A run takes milliseconds, and its cost is no measured time."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import differential_evolution
from scipy.sparse import linalg

from vrptune import Parameter

Values = dict[str, Any]


@dataclass(frozen=True)
class Program:
    space: dict[str, Parameter]
    instances: list[str]
    cost: Callable[[Values, str, int], float]


_EVALUATIONS = 800
_FUNCTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "sphere": lambda x: (x**2).sum(axis=0),
    "ellipsoid": lambda x: np.logspace(0, 4, len(x)) @ x**2,
    "ridge": lambda x: (x.cumsum(axis=0) ** 2).sum(axis=0),
    "rosenbrock": lambda x: (100 * (x[1:] - x[:-1] ** 2 - 2 * x[:-1]) ** 2 + x[:-1] ** 2).sum(
        axis=0
    ),
    "rastrigin": lambda x: (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=0),
    "alpine": lambda x: abs(x * np.sin(x) + x / 10).sum(axis=0),
}


def evolution(values: Values, instance: str, seed: int) -> float:
    """SciPy's differential evolution: the decimal logarithm of its error, from -10 up."""
    name, size = instance.split("-")
    rng, population = np.random.default_rng(seed), values["population"]
    shift, low = rng.uniform(-3, 3, (int(size), 1)), values["mutation"]
    found = differential_evolution(
        lambda x: _FUNCTIONS[name](x - shift),
        [(-5, 5)] * int(size),
        strategy=values["base"] + values["crossover"],
        maxiter=_EVALUATIONS // population - 1,
        init=rng.uniform(-5, 5, (population, int(size))) * values["spread"],
        mutation=(low, low + values["width"]) if values["dither"] else low,
        recombination=values["recombination"],
        tol=0, polish=False, updating="deferred", vectorized=True, rng=rng,
    )  # fmt: skip
    return float(np.log10(found.fun + 1e-10))


_MOST_PRODUCTS = 120


def linear_system(values: Values, instance: str, seed: int) -> float:
    """SuperLU's incomplete factors under a Krylov method, on a flow with diffusion.

    The cost is thousands of multiplications. A run that does not converge counts three times.
    """
    side, wind = map(int, instance.split("-"))
    rng, ones = np.random.default_rng(seed), np.ones(side)
    east, north = (
        sparse.diags([(-1 - drift) * ones[1:], 2 * ones, (drift - 1) * ones[1:]], [-1, 0, 1])
        for drift in wind / 2 * rng.uniform(-1, 1, 2)
    )
    matrix = sparse.kronsum(east, north, format="csc")
    products, right = [], rng.normal(size=side**2)
    try:
        factors = linalg.spilu(
            matrix, values["drop"], values["fill"], values["rule"], values["order"], values["pivot"]
        )
    except RuntimeError:  # singular factors, so the method runs without any
        factors = linalg.splu(sparse.identity(side**2, format="csc"))

    def solve(vector: np.ndarray) -> np.ndarray:
        products.append(1)
        return factors.solve(vector)

    restart = values.get("restart", 2)
    with warnings.catch_warnings(action="ignore"):
        solution, _ = getattr(linalg, values["method"])(
            matrix,
            right,
            rtol=1e-8,
            maxiter=_MOST_PRODUCTS // restart,
            M=linalg.LinearOperator(matrix.shape, solve, dtype=float),
            **({"restart": restart} if "restart" in values else {}),
        )
        solved = np.linalg.norm(matrix @ solution - right) < 1e-6 * np.linalg.norm(right)
    entries = factors.L.nnz + factors.U.nnz
    work = entries**2 / side**2 + len(products) * (entries + matrix.nnz + restart * side**2)
    return work / 1000 * (1 if solved else 3)


_TRAINED, _TESTED = 80, 90


@cache
def _data(instance: str) -> tuple[np.ndarray, np.ndarray]:
    from sklearn import datasets

    name, _, classes = instance.partition("-")
    features, labels = getattr(datasets, f"load_{name}")(return_X_y=True)
    kept = np.isin(labels, list(map(int, classes))) if classes else slice(None)
    return features[kept], labels[kept] > np.median(labels) if name == "diabetes" else labels[kept]


def classifier(values: Values, instance: str, seed: int) -> float:
    """A choice among scikit-learn's classifiers: the error in per cent, on a random split."""
    from sklearn import linear_model, neighbors, preprocessing, svm, tree

    own = {name: value for name, value in values.items() if name not in ("model", "scaler")}
    model = {
        "svm": lambda: svm.SVC(max_iter=2000, **own),
        "neighbours": lambda: neighbors.KNeighborsClassifier(algorithm="kd_tree", **own),
        "tree": lambda: tree.DecisionTreeClassifier(random_state=0, **own),
        "ridge": lambda: linear_model.RidgeClassifier(**own),
    }[values["model"]]()
    features, labels = _data(instance)
    rows = np.random.default_rng(seed).permutation(len(labels))[: _TRAINED + _TESTED]
    features, labels = features[rows], labels[rows]
    if values["scaler"] != "none":
        features = getattr(preprocessing, values["scaler"])(features)
    with warnings.catch_warnings(action="ignore"):
        model.fit(features[:_TRAINED], labels[:_TRAINED])
    return float(100 * np.mean(model.predict(features[_TRAINED:]) != labels[_TRAINED:]))


def _of(model: str, domain: Any, log: bool = False) -> Parameter:
    return Parameter(domain, log=log, when={"model": [model]})


PROGRAMS = {
    "evolution": Program(
        {
            "base": Parameter(
                ["best1", "rand1", "rand2", "randtobest1", "currenttobest1", "best2"]
            ),
            "crossover": Parameter(["bin", "exp"]),
            "population": Parameter((16, 150), log=True),
            "mutation": Parameter((0.05, 1.0)),
            "dither": Parameter([False, True]),
            "width": Parameter((0.05, 0.95), when={"dither": [True]}),
            "recombination": Parameter((0.0, 1.0)),
            "spread": Parameter((0.05, 1.0)),
        },
        [f"{name}-{size}" for name in _FUNCTIONS for size in (3, 5, 8)],
        evolution,
    ),
    "linear": Program(
        {
            "method": Parameter(["gmres", "bicgstab", "cgs"]),
            "restart": Parameter((3, 60), log=True, when={"method": ["gmres"]}),
            "drop": Parameter((1e-5, 0.9), log=True),
            "fill": Parameter((1.0, 20.0), log=True),
            "rule": Parameter(
                ["basic", "basic,area", "basic,column", "basic,prows", "basic,area,dynamic"]
            ),
            "order": Parameter(["NATURAL", "MMD_ATA", "MMD_AT_PLUS_A", "COLAMD"]),
            "pivot": Parameter((0.0, 1.0)),
        },
        [f"{side}-{wind}" for side in (12, 16, 20, 24) for wind in (0, 1, 3, 8, 20)],
        linear_system,
    ),
    "classifier": Program(
        {
            "model": Parameter(["svm", "neighbours", "tree", "ridge"]),
            "scaler": Parameter(["none", "scale", "minmax_scale", "robust_scale", "normalize"]),
            "kernel": _of("svm", ["rbf", "poly", "sigmoid"]),
            "C": _of("svm", (0.01, 1000.0), True),
            "gamma": _of("svm", (1e-4, 10.0), True),
            "coef0": Parameter((-1.0, 1.0), when={"kernel": ["poly", "sigmoid"]}),
            "degree": Parameter((2, 5), when={"kernel": ["poly"]}),
            "n_neighbors": _of("neighbours", (1, 40), True),
            "weights": _of("neighbours", ["uniform", "distance"]),
            "metric": _of("neighbours", ["manhattan", "euclidean", "chebyshev"]),
            "criterion": _of("tree", ["gini", "entropy"]),
            "max_depth": _of("tree", (1, 12)),
            "min_samples_leaf": _of("tree", (1, 20), True),
            "alpha": _of("ridge", (0.001, 1000.0), True),
        },
        [
            *("iris", "wine", "breast_cancer", "diabetes", "digits"),
            *(
                f"digits-{some}"
                for some in ("358", "179", "4679", "0689", "12378", "02468", "13579")
            ),
        ],
        classifier,
    ),
}
