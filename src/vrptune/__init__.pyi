# Written by `make docs`, from the functions and their options. Do not edit.

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .common.errors import FleetError, InputError, VrptuneError
from .common.files import AnyPath
from .solver.components import register
from .solver.evaluation import Evaluation, Stop, evaluate
from .solver.formats.arrays import instance_from_arrays
from .solver.formats.front_file import read_front, write_front
from .solver.formats.solution_file import read_sol, write_schedule, write_sol
from .solver.front import Front, Solution
from .solver.instance import Instance
from .solver.read_options import Columns, Fleet
from .solver.solving import SolveInterrupted, solve
from .tuning.api.compare_table import compare_table
from .tuning.api.history import history
from .tuning.api.plot_influence import plot_influence
from .tuning.api.session import Session, Trial
from .tuning.api.study_result import StudyResult
from .tuning.api.uhv import uhv
from .tuning.from_python.space import Parameter
from .tuning.routing.downloading import download
from .tuning.routing.exporting import list_scenarios
from .tuning.routing.front_figure import plot_front
from .tuning.study.watching import Callback
from .tuning.targets.base import TargetFunction

__all__ = [
    "Evaluation",
    "FleetError",
    "Front",
    "InputError",
    "Instance",
    "Parameter",
    "Session",
    "Solution",
    "SolveInterrupted",
    "Stop",
    "StudyResult",
    "Trial",
    "VrptuneError",
    "compare",
    "compare_table",
    "download",
    "evaluate",
    "export_scenario",
    "generate",
    "history",
    "influence",
    "instance_from_arrays",
    "instance_from_frame",
    "list_scenarios",
    "plot_front",
    "plot_influence",
    "read_front",
    "read_instance",
    "read_sol",
    "reduce",
    "register",
    "report",
    "session",
    "solve",
    "study",
    "tune",
    "uhv",
    "validate",
    "write_front",
    "write_schedule",
    "write_sol",
]
__version__: str

def compare(
    instances: Sequence[AnyPath],
    out: AnyPath,
    *,
    variants: Sequence[str | Callable[..., Any]] | Mapping[str, str | Callable[..., Any]],
    seeds: int = 10,
    category: str | None = None,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    work: float | None = None,
    maximize: bool = False,
    time: float | str | None = None,
    reference: AnyPath | None = None,
    on_error: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    queue: str | None = None,
    worker_time: float | str | None = None,
) -> pd.DataFrame:
    """Run each variant on each instance with the same seeds, then rank and test them.

    Args:
        instances: Files or folders. Without a `reference`, an instance's bounds come from all its runs.
        out: The folder for the runs, tables, figures and report.
        variants: Each a variant's name, perhaps with values, as in `fbd2:p_local_search=0.75`; a tuning
            folder (for its best elite); a study's folder (for its answer); `FOLDER+FOLDER` for one
            elite a category; or a folder of another algorithm's fronts. `LABEL=` may stand before it.
            Or a function `f(instance, seed)`, which keeps to its own budget and returns a `Front`,
            or a list of `Solution` or of (distance, waiting). In a dict, the keys are the labels.
        seeds: Runs an instance; the k-th has seed 10(k-1).
        category: Whose defaults to use. [default: judged from the positions]
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...
        work: Work a solver run: a unit takes about 1.5 s, and repeats exactly.
        maximize: The target gives a score, and higher is better.
        time: Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.
        reference: Reference fronts, one an instance.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]
        cluster: 'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.
        queue: With --cluster slurm: the partition. [default: Slurm's]
        worker_time: With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is replaced. [default: 1h]

    Returns:
        Each variant's average rank and mean uHV in each class, and whether it equals the best.

    Raises:
        InputError: An instance, a variant or an option is wrong.
    """

def export_scenario(
    name: str,
    out: AnyPath,
    *,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count: int | None = None,
    layout: str | None = None,
    work: float | None = None,
    budget: int | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    seed: int | None = None,
    maximize: bool = False,
    time: float | str | None = None,
    on_error: str | None = None,
    jobs: int | None = None,
) -> Path:
    """Write an editable copy of a built-in scenario, which stock irace can run. It needs no R.

    Args:
        name: One of `list_scenarios`.
        out: The folder for its files, its instances unless `instances` names them, and their
            frozen bounds.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...
        count: Instances to generate. [default: 20]
        layout: Of those instances: scaled or fixed. [default: scaled]
        work: Work a solver run: a unit takes about 1.5 s, and repeats exactly.
        budget: Runs that irace may make.
        instances: Tune on this file or folder; from Python, also on a list.
        seed: Gives every seed. [default: the scenario's, or 0]
        maximize: The target gives a score, and higher is better.
        time: Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]

    Returns:
        The path of `scenario.txt`.

    Raises:
        InputError: The name is unknown, the budget too small, or `out` holds other such files.
    """

def generate(
    out: AnyPath,
    *,
    category: str | None = None,
    count: int = 20,
    customers: int | None = None,
    seed: int = 0,
    layout: str | None = None,
    format: str = "solomon",
    like: AnyPath | None = None,
    solomon_class: int | None = None,
    depot: str | None = None,
    positions: str | None = None,
    clusters: int | None = None,
    demands: str | None = None,
    route_length: float | None = None,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Path]:
    """Write instances that resemble the benchmark sets or your own.

    A file's bytes depend on its name and the options, never on `count`. The options from `capacity`
    on say how to read `like`.

    Args:
        out: The folder.
        category: R (random), C (clustered) or RC (half of each).
        count: How many.
        customers: In each; by default 100, or as many as in `like`.
        seed: Of the random numbers.
        layout: `scaled`, the default, follows the benchmarks at every size. `fixed` keeps the
            proportions of 100 customers.
        format: Of the files: solomon (`.txt`) or vrplib (`.vrp`).
        like: In place of a category, a file or folder of instances, which are imitated in turn.
        solomon_class: 1 or 2; by default in turn.
        depot: central, corner or random; by default central, or as in `like`.
        positions: random, spaced, clustered or mixed; by default the category's.
        clusters: How many; by default the layout's.
        demands: unit, 1-10, 5-10, 1-100, 50-100, quadrant or few-large.
        route_length: Capacity over mean demand; by default the class's.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...

    Returns:
        The paths of the files.

    Raises:
        InputError: An option is wrong, or a file exists with other content. It is left alone.

    Example:
        >>> [path.name for path in vrptune.generate("made", category="R", count=2)]
        ['R1_001.txt', 'R2_001.txt']
    """

def influence(
    source: AnyPath | Sequence[AnyPath] | None = None,
    out: AnyPath | None = None,
    *,
    scenario: AnyPath | Mapping[str, Any] | None = None,
    space: Mapping[str, Any] | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    around: Mapping[str, Any] | Iterable[Any] | AnyPath | None = None,
    parameters: Sequence[str] = ...,
    measure: str | None = None,
    elites: int = 1,
    seeds: int | None = None,
    tolerance: float | None = None,
    grid: int = 5,
    values: Mapping[str, Sequence[object]] | None = None,
    classes: AnyPath | None = None,
    runs: int | None = None,
    dry_run: bool = False,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count: int | None = None,
    layout: str | None = None,
    work: float | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    seed: int | None = None,
    goal: str | None = None,
    maximize: bool = False,
    time: float | str | None = None,
    reference: AnyPath | None = None,
    objectives: int | None = None,
    on_error: str | None = None,
    target_version: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    queue: str | None = None,
    worker_time: float | str | None = None,
) -> pd.DataFrame:
    """Measure every one-parameter change of the best elites, or of any configuration, and draw boxplots.

    With `around`, `parameters` or `measure`, what a folder has measured before stays in its tables and
    figures.

    Args:
        source: A tuning folder, which is studied in place; a study's folder, whose verdicts on its
            answer get sharper; an irace log; a scenario's name, for the paper's elite; or several of
            these. With `around`, also an irace `scenario.txt`.
        out: Where all but a folder is studied, and where several sources are drawn side by side.
        scenario: With a log: a scenario that says where its runner and instances now are. With
            `space`, a dict of irace's options.
        space: With `around`: the parameters by name, as in `study`, in place of a source. It needs no R.
        target: The function that was tuned, or that is to be studied.
        forbid: With `space`: `forbid(configuration)` is true for those that must not run.
        around: Study this configuration, with no tuning: name=value,name=value, a configurations file of irace's, 'default' or 'answer'. The flag may be repeated. From Python also a dict, a list, or a dict of dicts by name.
        parameters: Spend all runs on these parameters.
        measure: Say what matters for this further measure of the target, such as seconds, and spend the runs on that. Lower is better, unless it has a lower limit. The cost keeps its verdicts.
        elites: Elites whose neighbours are studied.
        seeds: Run the paper's full grid in place of rounds, with this many fresh seeds an instance.
        tolerance: The largest change that counts as the same: in uHV, or as a share of the elite's cost. [default: a tenth of the gain over a typical configuration, and at most a quarter of that over the default]
        grid: Values tried of an integer or real parameter.
        values: The values to try of a parameter; the flag may be repeated.
        classes: A CSV file with an instance and its class on each line. [default: the instances' folders]
        runs: Make at most this many runs, besides those of a study. [default: enough for a box for each neighbour, and at least the race's budget]
        dry_run: Only give the runs and the expected time.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...
        count: Instances to generate. [default: 20]
        layout: Of those instances: scaled or fixed. [default: scaled]
        work: Work a solver run: a unit takes about 1.5 s, and repeats exactly.
        instances: Tune on this file or folder; from Python, also on a list.
        seed: Gives every seed. [default: the scenario's, or 0]
        goal: 'mean' for the plain mean cost, or 'balanced' for instances that count alike whatever their scale. [default: balanced under irace's F-test, else mean]
        maximize: The target gives a score, and higher is better.
        time: Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.
        reference: Reference fronts, one an instance.
        objectives: Your runner prints a front with this many objectives.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        target_version: Your name for this version of your target: stored runs are reused while it stays the same. [default: told from its code and files]
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]
        cluster: 'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.
        queue: With --cluster slurm: the partition. [default: Slurm's]
        worker_time: With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is replaced. [default: 1h]

    Returns:
        The table of `effects.csv`: a row for each neighbour, with its change and its verdict.
        With `measure`, they are of that measure, as in `measure-effects.csv`.
        A dry run gives a row for each source instead: its `neighbours`, the most `runs`, the runs of
        a `first_look` at every parameter, and the `seconds` expected, or NaN if they are unknown.

    Raises:
        InputError: A source holds no finished tuning, an option is wrong, or `runs` is too few.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> effects = vrptune.influence("fbd2-R-reduced", "paper", count=1, work=0.001, seeds=1)
        >>> effects.loc[effects["parameter"] == "granularity", "value"].tolist()
        ['25', '50']
    """

def instance_from_frame(
    frame: pd.DataFrame,
    *,
    name: str = "instance",
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Instance:
    """Make an instance of a DataFrame, as `read_instance` does of a table in a file.

    Args:
        frame: One row a site, with the columns of a table of stops.
        name: What fronts and messages call the instance.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        encoding: Of text that is not Unicode: gbk, cp1251, ...

    Returns:
        The instance.

    Raises:
        InputError: A column is missing or ambiguous, or a value is wrong.
    """

def read_instance(
    path: AnyPath,
    *,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a table of stops (CSV, .xlsx, JSON) or a file in one of the benchmark formats.

    The options override the file. `columns` maps fields to headings; "" says that the table has no
    such column, and `"ignore"` takes a list.

    JSON records may stand alone, under any key or one a line, or in pandas' layouts. `depot`,
    `vehicles`, `capacity` and matrices may stand beside them, and `location_index` names a stop's
    row of a matrix. Other keys that would change the plan, such as a vehicle's `time_window`, are
    refused. A bare pair of coordinates has no fixed order, so name its halves, as in
    `{"longitude": "location.1"}`. Of a workbook, the visible sheet that lists stops is read, and a
    formula gives its stored result. Encodings are told from a file's first 4 MB.

    In VRPLIB, `SERVICE_TIME` does not apply to the depot, which may be any node, and a matrix may be
    full or triangular. In VRP-REP, `max_travel_time` is when the depot closes, and DTDs and entities
    are refused.

    A line of text may have 4 million characters. Stops may take 4 million JSON objects and lists,
    or cells; a matrix 16 million of those, or 33 million cells. A workbook's styles may unpack to
    8 MB, and its texts to 16 MB.

    Args:
        path: The file, whose format is told from its content.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...

    Returns:
        The instance, in kilometres if the file is in degrees.

    Raises:
        InputError: A file cannot be read, is ambiguous, or states what is not modelled.

    Example:
        >>> _ = Path("day.csv").write_text(
        ...     "name,lat,lon,Menge,opens,closes,service\\n"
        ...     "Depot,50.6,3.05,0,07:00,18:00,0\\n"
        ...     "Bakery,50.7,3.05,4,08:30,09:00,10\\n"
        ... )
        >>> day = vrptune.read_instance("day.csv", capacity=9, speed=30, columns={"demand": "Menge"})
        >>> day.ids, float(day.distance[0, 1] / day.scale)
        (('Depot', 'Bakery'), 11.12)
    """

def reduce(
    folder: AnyPath,
    out: AnyPath,
    *,
    alpha: float = 0.05,
    tolerance: float | None = None,
    keep: Sequence[str] = ...,
    budget: int | None = None,
) -> pd.DataFrame:
    """Write a smaller scenario, from what `influence` measured. It makes no run.

    Args:
        folder: A study's folder, or a tuning's that `influence` has studied.
        out: The folder for the new `scenario.txt` and the files that it names.
        alpha: Level of the tests that call a value better or worse.
        tolerance: Mean changes up to this size do not count. [default: that of `influence`]
        keep: Parameters to leave whole.
        budget: Of the new scenario. [default: half of the tuning's]

    Returns:
        Each parameter's `old` range, its `new` range, the `reason`, and the share that is `left`.

    Raises:
        InputError: `folder` has not been studied, or `out` holds another scenario.
    """

def report(
    source: AnyPath,
    out: AnyPath | None = None,
    *,
    parameters: Sequence[str] = ...,
    width: float | str | None = None,
    plain: bool = False,
    axis: str = "change",
) -> Path:
    """Redraw the tables, figures and report of a folder from its store. It makes no run.

    Args:
        source: A folder that vrptune wrote, also of a running study; or a log of stock irace.
        out: Write there, and only read `source`.
        parameters: Also draw the boxplots of these alone, as `influence-chosen.pdf`, `.svg` and `.png`.
        width: Of that figure, in inches, or "column" or "page".
        plain: In that figure, titles are the parameters' names alone.
        axis: Of that figure: "change", or "cost" for the measured cost.

    Returns:
        The path of `report.html`. A notebook shows it as the report itself.

    Raises:
        InputError: `source` is neither.
    """

def session(
    out: AnyPath,
    *,
    space: Mapping[str, Any] | AnyPath,
    scenario: Mapping[str, Any] | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    default: Mapping[str, Any] | AnyPath | None = None,
    start: Iterable[Mapping[str, Any] | AnyPath] | AnyPath | None = None,
    runs: int | None = None,
    method: str | None = None,
    more: int | None = None,
    earlier: Mapping[str, Any] | AnyPath | None = None,
    known: Any = None,
    at_most: Mapping[str, float] | Iterable[str] | None = None,
    at_least: Mapping[str, float] | Iterable[str] | None = None,
    explain: float | None = None,
    in_flight: int | None = None,
    budget: int | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    seed: int | None = None,
    goal: str | None = None,
    maximize: bool = False,
    on_error: str | None = None,
    target_version: str | None = None,
    elites: int = 1,
    tolerance: float | None = None,
    grid: int = 5,
    classes: AnyPath | None = None,
) -> Session:
    """A `study` of runs that vrptune cannot start: ask for trials, and tell their costs.

    It has the same stages, results and report. The same call again goes on.

    Args:
        out: The folder for the runs and the report.
        space: The parameters, as in `study`.
        scenario: A dict of irace's options, as in `study`.
        forbid: `forbid(configuration)` is true for those that must not run.
        default: The configuration to start from and to beat: name=value,name=value, a configurations file of irace's, or from Python a dict. [default: the scenario's first, or the space's middle]
        start: Configurations to try early, each as for --default; a file may hold several. Repeat the flag, or from Python give a list.
        runs: Make at most this many runs in all. [default: 5 times the race's budget]
        method: 'model', or 'paper' for the plain protocol. [default: model, but for --preset paper]
        more: Go on with this many runs, from all stored runs that still count, also after a change of ranges, categories, rules or instances.
        earlier: With --more and new parameters: the values that the earlier runs had, as for --default.
        known: Earlier runs that guide the search, and cost none of its runs: a folder of vrptune's, an irace log, or a CSV file with the parameters and a cost. The flag may be repeated. From Python also a DataFrame, a study of Optuna's, or a list.
        at_most: The answer's mean of a further measure must be at most this. The flag may be repeated; from Python give a dict.
        at_least: As --at-most, for a lower limit.
        explain: The share of the runs that shows which parameters matter; with 0, all seek the answer. [default: 0.25, or 0 where that could fill no boxplot]
        in_flight: The most runs that may be under way; results depend on it, and not on --jobs. [default: 64, and one more for every 7 runs over 1,000]
        budget: Runs that irace may make.
        instances: Tune on this file or folder; from Python, also on a list.
        seed: Gives every seed. [default: the scenario's, or 0]
        goal: 'mean' for the plain mean cost, or 'balanced' for instances that count alike whatever their scale. [default: balanced under irace's F-test, else mean]
        maximize: The target gives a score, and higher is better.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        target_version: Your name for this version of your target: stored runs are reused while it stays the same. [default: told from its code and files]
        elites: Elites whose neighbours are studied.
        tolerance: The largest change that counts as the same: in uHV, or as a share of the elite's cost. [default: a tenth of the gain over a typical configuration, and at most a quarter of that over the default]
        grid: Values tried of an integer or real parameter.
        classes: A CSV file with an instance and its class on each line. [default: the instances' folders]

    Returns:
        A `Session`.

    Raises:
        InputError: The space or an option is wrong.

    Example:
        >>> with vrptune.session("oven", space={"heat": (150, 250)}, runs=20) as oven:
        ...     while trial := oven.ask():
        ...         oven.tell(trial, abs(trial.configuration["heat"] - 180))
        >>> abs(oven.best["heat"] - 180) < 10
        True
    """

def study(
    out: AnyPath,
    *,
    scenario: AnyPath | Mapping[str, Any] | None = None,
    space: Mapping[str, Any] | AnyPath | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    callback: Callback | None = None,
    progress: bool = True,
    default: Mapping[str, Any] | AnyPath | None = None,
    start: Iterable[Mapping[str, Any] | AnyPath] | AnyPath | None = None,
    command: str | None = None,
    cost: str | None = None,
    measure: Mapping[str, str] | Iterable[str] | None = None,
    exit_codes: Iterable[int] | str | None = None,
    penalty: float | None = None,
    runs: int | None = None,
    method: str | None = None,
    more: int | None = None,
    earlier: Mapping[str, Any] | AnyPath | None = None,
    known: Any = None,
    at_most: Mapping[str, float] | Iterable[str] | None = None,
    at_least: Mapping[str, float] | Iterable[str] | None = None,
    wall_time: float | str | None = None,
    explain: float | None = None,
    in_flight: int | None = None,
    dry_run: bool = False,
    preset: str | None = None,
    variants: Sequence[str] | None = None,
    categories: Sequence[str] | None = None,
    seeds: int | None = None,
    benchmarks: Sequence[AnyPath] = ...,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count: int | None = None,
    layout: str | None = None,
    work: float | None = None,
    budget: int | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    seed: int | None = None,
    goal: str | None = None,
    maximize: bool = False,
    time: float | str | None = None,
    reference: AnyPath | None = None,
    objectives: int | None = None,
    on_error: str | None = None,
    target_version: str | None = None,
    stock_ordinals: bool = False,
    elites: int = 1,
    tolerance: float | None = None,
    grid: int = 5,
    classes: AnyPath | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    queue: str | None = None,
    worker_time: float | str | None = None,
) -> StudyResult:
    """Find the best configuration, and what each parameter does. The same call again resumes.

    After Ctrl-C or SIGTERM, `best.csv` and the report hold the best so far. Without R, or for a
    deterministic target with too few instances to race, irace's races are left out. A renamed scenario
    goes on under its old name, if it shares a parameter and an instance with the study.

    The target runs in worker processes, which get the data that your script has put into its modules,
    and it may start processes of its own. Each run finds the global generators of `random` and NumPy
    seeded with its seed, a copy of its instance, and a category that is an object as it was given.
    Under `on_error="reject"`, a study still stops if its first 30 runs all fail.

    A folder holds no Python objects but literals; others go by a name and a digest, as in
    `tanh@3fa2c19b07`. So in a new process, call `study` as before, which only checks the target, and
    then `validate` or `influence`.

    Of each source in `known`, up to 1,000 runs are used, and a file may have a million rows. A number
    may lie up to one range outside its own. Optuna's pruned and failed trials are left out.

    `wall_time` times a few runs, and plans as many as fill 70 % of the time, at most `runs` or 15,000.
    The same call resumes that plan. If the runs get slower, each stage is cut short in time for the
    later ones, and `report` draws the figures for which no time was left. A fit of the model is not
    interrupted, so leave a cluster's limit a few per cent more.

    Args:
        out: The folder for the report, with a folder inside for each tuning.
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`. With `space`, a dict of
            irace's options, such as `deterministic` or `testInstances`. With neither, a preset runs,
            which ends with a comparison of variants.
        space: The parameters by name, in place of a scenario: each a range `(low, high)`, a list of
            any values, a `Parameter`, or a distribution of Optuna's. Or a space of ConfigSpace, a `.pcs`
            file, or a parameter file of irace's. `instances` are then any values, a dict of them by
            name, or none.
        target: `target(configuration, instance, seed)`, in place of a target runner or `command`. It
            may take fewer arguments; one named `instance`, `seed` or `bound` gets that. It returns a
            cost, a list of points to minimise, or a dict with the `"cost"` and further measures.
        forbid: `forbid(configuration)` is true for those that must not run.
        callback: `callback(runs, best)` hears of each batch: its rows of `history`, and the best
            configuration so far. If it returns True, the study stops there.
        progress: Show a bar, or where there is no terminal a line now and then.
        default: The configuration to start from and to beat: name=value,name=value, a configurations file of irace's, or from Python a dict. [default: the scenario's first, or the space's middle]
        start: Configurations to try early, each as for --default; a file may hold several. Repeat the flag, or from Python give a list.
        command: With --space: the program's command line, with {instance}, {seed}, {bound}, {NAME} for a parameter, and {parameters} for all others with their switches. It runs without a shell.
        cost: A regular expression whose last match in the command's output has the cost, in its first group; or 'time' for its running time. [default: the output's last line]
        measure: A further measure of the command's, read as for --cost. The flag may be repeated; from Python give a dict.
        exit_codes: The command's ordinary exit codes besides 0, as in 10,20.
        penalty: A command that passes --time costs this many times that limit. [default: 10 for --cost time; otherwise it is rejected]
        runs: Make at most this many runs in all. [default: 5 times the race's budget]
        method: 'model', or 'paper' for the plain protocol. [default: model, but for --preset paper]
        more: Go on with this many runs, from all stored runs that still count, also after a change of ranges, categories, rules or instances.
        earlier: With --more and new parameters: the values that the earlier runs had, as for --default.
        known: Earlier runs that guide the search, and cost none of its runs: a folder of vrptune's, an irace log, or a CSV file with the parameters and a cost. The flag may be repeated. From Python also a DataFrame, a study of Optuna's, or a list.
        at_most: The answer's mean of a further measure must be at most this. The flag may be repeated; from Python give a dict.
        at_least: As --at-most, for a lower limit.
        wall_time: End within this time, report included: seconds, or as in 90m, 2h, 1d or 2:30:00.
        explain: The share of the runs that shows which parameters matter; with 0, all seek the answer. [default: 0.25, or 0 where that could fill no boxplot]
        in_flight: The most runs that may be under way; results depend on it, and not on --jobs. [default: 64, and one more for every 7 runs over 1,000]
        dry_run: Only give the runs and the expected time.
        preset: quick or paper. [default: quick]
        variants: Tune only these variants.
        categories: Tune only on these.
        seeds: Runs an instance in the comparison.
        benchmarks: Compare on this file or folder; may be repeated.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...
        count: Instances to generate. [default: 20]
        layout: Of those instances: scaled or fixed. [default: scaled]
        work: Work a solver run: a unit takes about 1.5 s, and repeats exactly.
        budget: Runs that irace may make.
        instances: Tune on this file or folder; from Python, also on a list.
        seed: Gives every seed. [default: the scenario's, or 0]
        goal: 'mean' for the plain mean cost, or 'balanced' for instances that count alike whatever their scale. [default: balanced under irace's F-test, else mean]
        maximize: The target gives a score, and higher is better.
        time: Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.
        reference: Reference fronts, one an instance.
        objectives: Your runner prints a front with this many objectives.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        target_version: Your name for this version of your target: stored runs are reused while it stays the same. [default: told from its code and files]
        stock_ordinals: Leave irace 4's faulty sampling of ordinals as it is.
        elites: Elites whose neighbours are studied.
        tolerance: The largest change that counts as the same: in uHV, or as a share of the elite's cost. [default: a tenth of the gain over a typical configuration, and at most a quarter of that over the default]
        grid: Values tried of an integer or real parameter.
        classes: A CSV file with an instance and its class on each line. [default: the instances' folders]
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]
        cluster: 'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.
        queue: With --cluster slurm: the partition. [default: Slurm's]
        worker_time: With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is replaced. [default: 1h]

    Returns:
        A `StudyResult`.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or a scenario's file needs R. The finished runs are kept.

    Example:
        >>> def cost(configuration, instance, seed):
        ...     return (configuration["x"] - 0.3) ** 2 + (not configuration["cache"])
        >>> space = {"x": (0.0, 1.0), "cache": [True, False]}
        >>> vrptune.study("out", space=space, target=cost, runs=60, jobs=1).best["cache"]
        True
    """

def tune(
    scenario: AnyPath | Mapping[str, Any] | None = None,
    out: AnyPath | None = None,
    *,
    space: Mapping[str, Any] | AnyPath | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    default: Mapping[str, Any] | AnyPath | None = None,
    start: Iterable[Mapping[str, Any] | AnyPath] | AnyPath | None = None,
    command: str | None = None,
    cost: str | None = None,
    measure: Mapping[str, str] | Iterable[str] | None = None,
    exit_codes: Iterable[int] | str | None = None,
    penalty: float | None = None,
    runs: int | None = None,
    more: int | None = None,
    capacity: float | None = None,
    vehicles: Fleet = None,
    rounding: str | None = None,
    speed: float | None = None,
    distances: AnyPath | None = None,
    times: AnyPath | None = None,
    time_unit: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    count: int | None = None,
    layout: str | None = None,
    work: float | None = None,
    budget: int | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    seed: int | None = None,
    goal: str | None = None,
    maximize: bool = False,
    time: float | str | None = None,
    reference: AnyPath | None = None,
    objectives: int | None = None,
    on_error: str | None = None,
    target_version: str | None = None,
    stock_ordinals: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    queue: str | None = None,
    worker_time: float | str | None = None,
) -> pd.DataFrame:
    """Race a scenario with irace. The same call again resumes.

    Args:
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`. With `space`, a dict of
            irace's options; or leave it out, as in `tune("tuned", space=...)`.
        out: The folder for the runs, `elites.csv`, irace's log and the report.
        space: The parameters by name, as in `study`.
        forbid: `forbid(configuration)` is true for those that must not run.
        target: A function in place of a target runner or `command`, as in `study`.
        default: The configuration to start from and to beat: name=value,name=value, a configurations file of irace's, or from Python a dict. [default: the scenario's first, or the space's middle]
        start: Configurations to try early, each as for --default; a file may hold several. Repeat the flag, or from Python give a list.
        command: With --space: the program's command line, with {instance}, {seed}, {bound}, {NAME} for a parameter, and {parameters} for all others with their switches. It runs without a shell.
        cost: A regular expression whose last match in the command's output has the cost, in its first group; or 'time' for its running time. [default: the output's last line]
        measure: A further measure of the command's, read as for --cost. The flag may be repeated; from Python give a dict.
        exit_codes: The command's ordinary exit codes besides 0, as in 10,20.
        penalty: A command that passes --time costs this many times that limit. [default: 10 for --cost time; otherwise it is rejected]
        runs: As --budget, with fewer iterations if it is small.
        more: Go on from the finished tuning with this many runs.
        capacity: Vehicle capacity. [default: the file's]
        vehicles: Fleet size. [default: the file's]
        rounding: Of distances: truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1; metres for degrees]
        speed: Gives travel times from distances.
        distances: Road distances, as a table or OSRM's JSON. {name} stands for the instance's name.
        times: Travel times, likewise.
        time_unit: Of times that are bare numbers: seconds, minutes or hours.
        columns: The heading of a table's id, x, y, latitude, longitude, position, demand, ready, due, window, service, depot, capacity, vehicles; or one to ignore. Once for each.
        sheet: The workbook's sheet, where several list stops.
        encoding: Of text that is not Unicode: gbk, cp1251, ...
        count: Instances to generate. [default: 20]
        layout: Of those instances: scaled or fixed. [default: scaled]
        work: Work a solver run: a unit takes about 1.5 s, and repeats exactly.
        budget: Runs that irace may make.
        instances: Tune on this file or folder; from Python, also on a list.
        seed: Gives every seed. [default: the scenario's, or 0]
        goal: 'mean' for the plain mean cost, or 'balanced' for instances that count alike whatever their scale. [default: balanced under irace's F-test, else mean]
        maximize: The target gives a score, and higher is better.
        time: Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.
        reference: Reference fronts, one an instance.
        objectives: Your runner prints a front with this many objectives.
        on_error: 'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]
        target_version: Your name for this version of your target: stored runs are reused while it stays the same. [default: told from its code and files]
        stock_ordinals: Leave irace 4's faulty sampling of ordinals as it is.
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]
        cluster: 'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.
        queue: With --cluster slurm: the partition. [default: Slurm's]
        worker_time: With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is replaced. [default: 1h]

    Returns:
        The elites, best first: `rank`, then a column a parameter. With `space`, their values are as
        the target gets them, and otherwise texts.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> def seconds(configuration, instance, seed):
        ...     return 1 if configuration["mode"] == "fast" else 2
        >>> space = {"mode": ["slow", "fast"]}
        >>> vrptune.tune("tuned", space=space, target=seconds, runs=100, jobs=1)["mode"][0]
        'fast'
    """

def validate(
    folder: AnyPath,
    reduced: AnyPath | None = None,
    *,
    target: TargetFunction | None = None,
    seeds: int = 3,
    against: Mapping[str, Any] | Iterable[Any] | AnyPath | None = None,
    instances: AnyPath | Iterable[Any] | None = None,
    classes: AnyPath | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    queue: str | None = None,
    worker_time: float | str | None = None,
) -> pd.DataFrame:
    """Run the default and the best elites on instances and seeds that no race saw.

    For a study, or with `against` or `instances`, it adds `validation-2.csv` and so on, with tables by
    instance and by class and LaTeX, and overwrites nothing. All rivals meet the same instances and seeds.

    Args:
        folder: The folder of a tuning or a study. The results go into it.
        reduced: The tuning of its reduced scenario, whose best elite then runs too. Any other tuning
            is taken as a rival, as by `against`.
        target: The function that was tuned, if one was.
        seeds: Seeds an instance, at least.
        against: Compare the best with this rival: another tuning's folder or irace log, a file of configurations, name=value,name=value, or 'default'. Repeat the flag for several. From Python also a dict, a list of rivals, or a dict of them by name.
        instances: Compare on this file or folder; from Python, also on a list.
        classes: A CSV file of instances and their classes, to compare within each. [default: their folders]
        jobs: Workers. [default: one a core, or 16 with --cluster slurm]
        cluster: 'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.
        queue: With --cluster slurm: the partition. [default: Slurm's]
        worker_time: With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is replaced. [default: 1h]

    Returns:
        The table of `validation-tests.csv`: a row for each pair of configurations.

    Raises:
        InputError: A folder holds no finished tuning, or a configuration does not fit the space.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.
    """
