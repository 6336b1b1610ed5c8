"""Which of irace's options we hand on, honour ourselves or refuse, on either version of it."""

from typing import Any

from ...common.checks import MOST_RUNS, require_at_most
from ...common.errors import InputError, log
from ...common.source import is_number
from .budget import least_budget

_HANDED_ON = """
    maxExperiments minExperiments seed sampleInstances testType firstTest eachTest blockSize
    deterministic debugLevel quiet softRestart softRestartThreshold elitist elitistNewInstances
    elitistLimit nbIterations nbExperimentsPerIteration minNbSurvival nbConfigurations mu confidence
""".split()  # noqa: SIM905
# Handed on unless they are off.
_SWITCHES = ("maxTime", "boundMax", "postselection")
# These act only with maxTime or boundMax. From `parallel`, irace plans its estimate of the time.
_OF_TIME = """
    capping budgetEstimation minMeasurableTime cappingType cappingAfterFirstTest boundType boundDigits
    boundPar boundAsTimeout parallel
""".split()  # noqa: SIM905
_HONOURED = """
    scenarioFile execDir parameterFile parameters forbiddenFile forbiddenExps configurationsFile
    initConfigurations logFile recoveryFile digits instances trainInstancesDir trainInstancesFile
    testInstances testInstancesDir testInstancesFile testNbElites testIterationElites targetRunner
    targetRunnerLauncher targetRunnerLauncherArgs targetCmdline targetRunnerTimeout targetRunnerRetries
    targetRunnerData targetRunnerParallel targetEvaluator repairConfiguration loadBalancing mpi batchmode
    aclib
""".split()  # noqa: SIM905
_R_OBJECTS = """
    targetRunner targetRunnerParallel targetRunnerData targetEvaluator repairConfiguration parameters
    initConfigurations
""".split()  # noqa: SIM905
_OURS = (".objectives", ".pythonValues", ".reference", ".score", ".timeout", ".targetVersion")
_SPELLINGS = {
    name.lower(): name for name in (*_HANDED_ON, *_SWITCHES, *_OF_TIME, *_HONOURED, *_OURS)
}
# Where the empty text is not the same as no value.
_MAY_BE_EMPTY = ("trainInstancesDir",)
_COUNTS_OF_RUNS = (
    "maxExperiments",
    "minExperiments",
    "nbExperimentsPerIteration",
    "nbConfigurations",
)
# The options that do nothing unless another is on, with irace's defaults.
_NEEDING = {
    "capping": {
        "boundPar": "1", "cappingType": "median", "boundType": "candidate", "boundAsTimeout": "1",
        "cappingAfterFirstTest": "0",
    },
    "elitist": {"elitistNewInstances": "1", "elitistLimit": "2"},
}  # fmt: skip
_DEFAULTS_OF_4 = {"blockSize": "1", "cappingAfterFirstTest": "0"}
# Those that `for_version` changes.
OF_ONE_VERSION = (*_DEFAULTS_OF_4, "minExperiments", "postselection")

# A list of texts, or a dict that describes an R object.
Options = dict[str, Any]


def screen(given: dict[str, Any], where: object, strict: bool = True) -> Options:
    """The options that are set, under their own spelling. A log may hold some of other releases."""
    options = {}
    for spelled, value in given.items():
        name = _SPELLINGS.get(spelled.lower())
        if name is None:
            if spelled.startswith(".") or not strict:
                continue  # irace leaves such names to the user
            raise InputError(f"{where}: {spelled} is not an option of irace")
        if isinstance(value, dict) and name not in _R_OBJECTS:
            raise InputError(f"{where}: {name} cannot be an R {value['class'][0]}")
        if value not in ([], [""]) or (value and name in _MAY_BE_EMPTY):
            options[name] = value
    for name in _COUNTS_OF_RUNS if strict else ():
        if is_number(text := options.get(name, [""])[0]) and "," not in text:
            require_at_most(f"{where}: the runs of {name}", float(text), MOST_RUNS)
    return options


def is_option(name: str) -> bool:
    return name.lower() in _SPELLINGS


def is_on(options: Options, name: str) -> bool:
    return options.get(name, ["0"]) != ["0"]


def handed_on(options: Options, irace_4: bool) -> dict[str, str]:
    """With the defaults of irace 4 spelled out, where they turn something on."""
    names = [*_HANDED_ON, *(name for name in _SWITCHES if is_on(options, name))]
    names += (
        _OF_TIME
        if is_on(options, "maxTime") or is_on(options, "boundMax")
        else ["capping"] * is_on(options, "capping")
    )
    handed = {name: options[name][0] for name in names if name in options}
    elitist = handed.get("elitist") != "0"
    if irace_4 and elitist and "maxTime" in handed and "boundMax" in handed:
        handed.setdefault("capping", "1")
    if irace_4 and elitist and "postselection" not in options:
        handed["postselection"] = "1"
    return handed


def notice_idle(options: Options, handed: dict[str, str], where: object) -> None:
    """Of the `options` that were given, say which have no effect on the race that was `handed` on."""
    switches = {"capping": "0", "elitist": "1"} | handed
    for needed, defaults in _NEEDING.items():
        for name, default in defaults.items():
            if switches[needed] == "0" and options.get(name, [default]) != [default]:
                log.warning("%s: %s does nothing without %s = 1", where, name, needed)


def for_version(options: dict[str, str], irace_4: bool, free_parameters: int) -> dict[str, str]:
    """The nearest that the installed irace has to an option of the other version."""
    options = {n: v for n, v in options.items() if irace_4 or _DEFAULTS_OF_4.get(n) != v}
    if irace_4:
        return options | ({"postselection": "1"} if "postselection" in options else {})
    if options.pop("cappingAfterFirstTest", None):
        log.warning("irace 3.5 has no cappingAfterFirstTest, and caps from the first instance on")
    if size := int(float(options.pop("blockSize", 0))):
        log.warning(
            "irace 3.5 has no blockSize: it tests after %d times as many instances, but samples "
            "them one by one", size,
        )  # fmt: skip
        for name, default in (("firstTest", 5), ("eachTest", 1), ("elitistNewInstances", 1)):
            options[name] = str(size * int(float(options.get(name, default))))
    if least := options.pop("minExperiments", None):
        options["maxExperiments"] = str(
            max(int(float(least)), least_budget(options, free_parameters))
        )
    return options
