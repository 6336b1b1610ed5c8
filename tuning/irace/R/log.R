# Reads the log of a race.

describe_space <- function(parameters, scenario) {
  digits <- scenario$digits
  described <- lapply(parameters$names, function(name) {
    own <- parameters$.params[[name]]
    domain <- if (is.null(own)) parameters$domain[[name]] else own$domain
    condition <- parameters$conditions[[name]]
    list(
      name = name,
      switch = parameters$switches[[name]],
      kind = parameters$types[[name]],
      domain = if (is.expression(domain)) vapply(domain, one_line, "") else as_text(domain),
      log = c(own$transform, parameters$transform[[name]], "")[1] == "log",
      condition = if (isTRUE(condition)) "" else one_line(as.expression(condition)[[1]]),
      digits = c(own$digits, digits, 0)[1]
    )
  })
  list(parameters = described, forbidden = rule_texts(c(scenario$forbiddenExps, parameters$forbidden)))
}

read_log <- function(path) {
  log <- load_log(path)
  version <- c(log[["irace.version"]], log[["irace_version"]], "unknown")[1]
  if (grepl("^[12][.]", version)) {
    stop("irace ", version, " wrote it, and only logs since irace 3 can be read")
  }
  scenario <- log$scenario
  old <- !is.null(log[["experimentLog"]])
  parameters <- if (is.null(log[["parameters"]])) scenario$parameters else log$parameters
  finished <- !identical(log$state$completed, "Incomplete")
  runs <- as.data.frame(if (old) log$experimentLog else log$state$experiment_log)
  if (!old && !finished) {
    runs <- with_open_iteration(runs, log$state$race_experiment_log)
    if (is.null(log$allConfigurations)) log[c("allConfigurations", "allElites")] <- sampled_again(log)
  }
  # An evaluator has irace 4 list a run each time that it is evaluated.
  runs <- runs[!duplicated(runs[c("instance", "configuration")]), , drop = FALSE]
  runs <- runs[runs$configuration %in% log$allConfigurations$.ID., , drop = FALSE]
  if (nrow(runs) == 0) stop("irace was stopped before it had saved any run")
  raced <- !log$allConfigurations$.ID. %in% log[["unused_ids"]]
  pairs <- as.data.frame(if (old) log$state$.irace$instancesList else log$state$instances_log)
  if (is.na(c(scenario[["seed"]], NA)[1]) && !old) scenario$seed <- log$state$seed
  list(
    version = version,
    finished = finished,
    options = plain_options(scenario[setdiff(names(scenario), c("parameters", "forbiddenExps"))]),
    space = describe_space(parameters, scenario),
    ids = log$allConfigurations$.ID.[raced],
    configurations = rows_of(as.data.frame(log$allConfigurations)[raced, parameters$names, drop = FALSE]),
    elites = unname(log$allElites),
    selected = log[["psrace.log"]]$elites,
    pair_instance = pairs[[1]],
    pair_seed = pairs$seed,
    run_iteration = runs$iteration,
    run_pair = runs$instance,
    run_configuration = runs$configuration,
    run_cost = costs_of(runs, log[["experiments"]]),
    run_time = as.numeric(runs[["time"]]),
    run_bound = as.numeric(runs[["bound"]])
  )
}

# The table has what irace ranked by, but not the runs of an iteration that has not ended.
costs_of <- function(runs, table) {
  costs <- c(as.numeric(runs[["cost"]]), rep(NA_real_, nrow(runs)))[seq_len(nrow(runs))]
  cells <- cbind(runs$instance, match(runs$configuration, colnames(table)))
  known <- !is.na(cells[, 2]) & cells[, 1] <= NROW(table)
  listed <- rep(NA_real_, nrow(runs))
  if (any(known)) listed[known] <- table[cells[known, , drop = FALSE]]
  costs <- ifelse(is.na(listed), costs, listed)
  replace(costs, is.infinite(costs), Inf)  # -Inf is a rejection too
}

with_open_iteration <- function(runs, batches) {
  if (length(batches) == 0) return(runs)
  later <- do.call(rbind, lapply(batches, as.data.frame))
  later$iteration <- max(0, runs$iteration) + 1
  rbind(runs, later[names(runs)])
}

# What irace 4 saves during an iteration has costs but no configurations. Its recovery samples them
# again from the seed, up to the first run that the log lacks.
sampled_again <- function(log) {
  installed <- if (is_version_4()) irace::irace_version else as.character(utils::packageVersion("irace"))
  if (!identical(installed, log$irace_version)) {
    stop(
      "irace ", log$irace_version, " was stopped in mid-iteration and saved no configurations; only ",
      "that version can work them out again, and this one is ", installed
    )
  }
  scenario <- log$scenario
  scenario[c("targetRunner", "targetRunnerParallel")] <- list(no_runner, no_runner)
  if (!is.null(scenario$targetEvaluator)) scenario$targetEvaluator <- no_runner
  scenario[c("execDir", "logFile", "mpi", "batchmode")] <- list(tempdir(), "", FALSE, 0)
  scenario$initConfigurations <- initial_of(log)
  scenario$configurationsFile <- ""
  log$scenario <- scenario
  save_log(log, scenario$recoveryFile <- tempfile())
  set_ordinals(mended = FALSE)
  found <- NULL
  keep <- function(fault) {
    inside <- Filter(function(frame) exists("nbUserConfigurations", frame, inherits = FALSE), sys.frames())
    if (length(inside)) found <<- list(inside[[1]]$allConfigurations, inside[[1]]$iraceResults$allElites)
  }
  ended <- try(withCallingHandlers(irace::irace(scenario), error = keep), silent = TRUE)
  if (is.null(found)) stop("its configurations cannot be worked out again: ", ended)
  found
}

initial_of <- function(log) {
  given <- log$scenario
  if (length(given$initConfigurations) || !nzchar(c(given$configurationsFile, "")[1])) {
    return(given$initConfigurations)
  }
  irace::readConfigurationsFile(given$configurationsFile, given$parameters)
}
