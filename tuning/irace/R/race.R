# Runs irace, which asks Python for every batch of runs.

# The log saves these functions with the scenario. With a base environment, and Python found through
# an option, the log loads in plain R.
run_batch <- function(experiments, ...) getOption("vrptune.run_batch")(experiments)
evaluate_run <- function(experiment, ...) getOption("vrptune.evaluate")(experiment, ...elt(2))
no_runner <- function(experiment, scenario) stop("run this scenario with vrptune")
environment(run_batch) <- environment(evaluate_run) <- environment(no_runner) <- baseenv()

is_stand_in <- function(value) is.function(value) && any(grepl("vrptune", deparse(value))) &&
  identical(environment(value), baseenv())

describe_experiment <- function(experiment) {
  field <- function(name) as_text(c(experiment[[name]], experiment[[sub("_", ".", name)]])[1])
  list(
    configuration = as_configuration(experiment$configuration),
    configuration_id = field("id_configuration"),
    instance = field("id_instance"),
    seed = field("seed"),
    bound = as.character(experiment$bound[!is.na(experiment$bound)])
  )
}

ask_python <- function(kind, experiments, batch = character()) {
  request <- list(kind = kind, experiments = lapply(experiments, describe_experiment), batch = batch)
  if (kind == "run") request$ahead <- race_ahead()
  answer <- getOption("vrptune.python")(request)
  if (length(answer$cost) != length(experiments)) stop("no costs came back from Python")
  Map(function(cost, time) Filter(Negate(is.na), list(cost = cost, time = time)), answer$cost, answer$time)
}

connect_python <- function(parameters, evaluated) {
  options(
    vrptune.run_batch = function(experiments) {
      for (experiment in experiments) require_values(experiment$configuration, parameters)
      outputs <- ask_python("run", experiments)
      # irace 3.5 needs a time from every runner, and irace 4 none beside an evaluator's.
      if (evaluated && is_version_4()) return(outputs)
      lapply(outputs, function(output) utils::modifyList(list(time = NA_real_), output))
    },
    # A rule of forbid= calls this with its name, and then a column for each parameter.
    vrptune.forbids = function(...) {
      rows <- rows_of(data.frame(list(...)[-1], check.names = FALSE))
      if (!length(rows)) return(logical())
      getOption("vrptune.python")(list(kind = "forbids", rule = ..1, configurations = rows))$hit > 0
    },
    vrptune.evaluate = function(experiment, ids) {
      ask_python("evaluate", list(experiment), unlist(strsplit(as_text(ids), " ")))[[1]]
    }
  )
}

require_values <- function(configuration, parameters) {
  for (name in names(configuration)[is.na(configuration)]) {
    active <- isTRUE(eval(parameters$conditions[[name]], configuration))
    if (active && parameters$types[[name]] %in% c("c", "o")) {
      stop("it gave no value (NA) to the active parameter ", name, "; leave out --stock-ordinals")
    }
  }
}

race <- function(space, initial, instances, options, log_file, evaluated, repair, mend_ordinals, tests) {
  parameters <- read_parameters(space)
  connect_python(parameters, length(evaluated) > 0)
  scenario <- utils::modifyList(list(postselection = 0), as_options(options))
  scenario <- c(scenario, list(
    instances = instances, targetRunner = no_runner, targetRunnerParallel = run_batch,
    execDir = dirname(log_file), logFile = log_file
  ))
  if (length(evaluated)) scenario$targetEvaluator <- evaluate_run
  if (length(repair)) scenario$repairConfiguration <- repair_hook(repair, space)
  if (length(initial)) scenario$initConfigurations <- as_frame(initial, parameters)
  set_ordinals(mended = length(mend_ordinals) > 0)
  failure <- if (is_version_4()) race_4(scenario, parameters) else race_3(scenario, parameters, space)
  # As irace's test phase draws them.
  count <- as.integer(tests)
  seeds <- if (is_version_4()) irace:::runif_integer(count) else sample.int(2147483647, count, TRUE)
  list(test_seeds = seeds, postselection_failure = failure)
}

# irace names its least budget only when it refuses a smaller one.
least_budget <- function(space, instances, options) {
  parameters <- read_parameters(space)
  scenario <- utils::modifyList(as_options(options), list(
    maxExperiments = 1, instances = instances, targetRunner = no_runner, execDir = tempdir(), logFile = ""
  ))
  start <- function() {
    if (is_version_4()) irace::irace(c(scenario, parameters = parameters)) else irace::irace(scenario, parameters)
  }
  said <- tryCatch(utils::capture.output(suppressWarnings(suppressMessages(start()))), error = conditionMessage)
  as.numeric(regmatches(said, regexpr("(?<=at least ')[^']+", said, perl = TRUE)))
}

race_3 <- function(scenario, parameters, space) {
  scenario$digits <- as.integer(space$digits)
  if (length(space$forbidden)) {
    scenario$forbiddenFile <- tempfile()
    writeLines(space$forbidden, scenario$forbiddenFile)
  }
  irace::irace(scenario, parameters)
  if (scenario$postselection == 0) return(NULL)
  tryCatch({
    irace::psRace(scenario$logFile, postselection = scenario$postselection, elites = TRUE)
    NULL
  }, error = conditionMessage)
}

# irace 4.4 takes a table with one column for one value, and so fails on several initial
# configurations of a single parameter.
allow_one_column <- function() {
  irace <- asNamespace("irace")
  if (!exists("is_na_nowarn", irace, inherits = FALSE)) return(NULL)
  unlockBinding("is_na_nowarn", irace)
  assign("is_na_nowarn", function(x) length(x) == 1L && suppressWarnings(all(is.na(x))), irace)
}

race_4 <- function(scenario, parameters) {
  allow_one_column()
  scenario$parameters <- parameters
  tryCatch({
    irace::irace(scenario)
    NULL
  }, error = function(fault) {
    # The log is complete before the post-selection starts.
    saved <- file.exists(scenario$logFile) && load_log(scenario$logFile)$state$completed != "Incomplete"
    if (saved) conditionMessage(fault) else stop(fault)
  })
}

repair_hook <- function(source, space) {
  hook <- function(configuration, parameters, ...) {
    fixed <- intersect(numeric, names(configuration)[vapply(configuration, is.character, TRUE)])
    mended <- call_repair(mend, with_numbers(configuration, fixed), parameters, digits)
    for (name in fixed) mended[[name]] <- configuration[[name]]
    mended
  }
  # It is saved in the log, and must work there without us.
  helpers <- lapply(list(call_repair = call_repair, with_numbers = with_numbers), `environment<-`, baseenv())
  own <- list(mend = user_option(source, "repairConfiguration"), numeric = space$numeric, digits = as.integer(space$digits))
  environment(hook) <- list2env(c(helpers, own), parent = baseenv())
  hook
}
