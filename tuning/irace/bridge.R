# Everything that differs between irace 3.5 and 4.x. Python calls these functions through `guarded`.
# Requests and answers are nested lists of plain vectors; a configuration is a named list of texts.

guarded <- function(name, arguments) {
  # An uncaught assertion would open R's debugger, which waits for input for ever.
  tryCatch(
    list(value = do.call(name, arguments, envir = environment(guarded))),
    error = function(fault) list(error = conditionMessage(fault))
  )
}

is_version_4 <- function() utils::packageVersion("irace") >= "3.9"

describe <- function() {
  if (!requireNamespace("irace", quietly = TRUE)) return(list(r = R.version.string))
  list(
    r = R.version.string,
    irace = as.character(utils::packageVersion("irace")),
    options = rownames(irace:::.irace.params.def)
  )
}

as_text <- function(values) {
  if (!is.numeric(values)) return(as.character(values))
  vapply(values, format, "", digits = 15, scientific = FALSE, USE.NAMES = FALSE)
}

plain_options <- function(options) {
  lapply(Filter(function(value) length(value) > 0, options), function(value) {
    if (is.logical(value)) value <- as.integer(value)
    if (is.atomic(value)) as_text(value[!is.na(value)]) else list(class = class(value)[1])
  })
}

read_scenario <- function(text, folder) {
  previous <- setwd(folder)
  on.exit(setwd(previous))
  options <- new.env()
  helpers <- new.env(parent = globalenv())
  helpers$include.scenario <- function(file) source(file, local = options, chdir = TRUE)
  parent.env(options) <- helpers
  eval(parse(text = text, keep.source = FALSE), options)
  plain_options(as.list(options, all.names = TRUE, sorted = TRUE))
}

list_instances <- function(folder) list.files(folder, full.names = TRUE, recursive = TRUE)

split_expressions <- function(text) {
  vapply(parse(text = text, keep.source = FALSE), one_line, "")
}

one_line <- function(code) paste(trimws(deparse(code, width.cutoff = 500)), collapse = " ")

evaluate <- function(expression, configurations, names, numeric) {
  code <- parse(text = expression, keep.source = FALSE)
  vapply(configurations, function(given) {
    values <- lapply(names, function(name) {
      value <- if (is.null(given[[name]])) NA else given[[name]]
      if (name %in% numeric) as.numeric(value) else value
    })
    as.numeric(eval(code, stats::setNames(values, names), baseenv()))
  }, 0)
}

as_configuration <- function(row) {
  row <- as.list(row)
  lapply(row[!vapply(row, is.na, TRUE) & !names(row) %in% c(".ID.", ".PARENT.")], as_text)
}

read_parameters <- function(text, digits, forbidden) {
  if (is_version_4() && length(forbidden)) {
    text <- paste(c(text, "[forbidden]", forbidden), collapse = "\n")
  }
  irace::readParameters(text = text, digits = as.integer(digits))
}

# The log saves this function with the scenario. With a base environment, and Python found through
# an option, the log loads in plain R.
run_batch <- function(experiments, ...) getOption("vrptune.run_batch")(experiments)
environment(run_batch) <- baseenv()

ask_python <- function(experiments) {
  costs <- getOption("vrptune.python")(lapply(experiments, function(experiment) {
    field <- function(name) as_text(c(experiment[[name]], experiment[[sub("_", ".", name)]])[1])
    list(
      configuration = as_configuration(experiment$configuration),
      configuration_id = field("id_configuration"),
      instance = field("id_instance"),
      seed = field("seed")
    )
  }))
  if (length(costs) != length(experiments)) stop("no costs came back from Python")
  lapply(costs, function(cost) list(cost = cost, time = NA_real_))
}

race <- function(parameter_text, digits, forbidden, initial_text, instances, options, log_file) {
  options(vrptune.run_batch = ask_python)
  parameters <- read_parameters(parameter_text, digits, forbidden)
  no_runner <- function(experiment, scenario) stop("run this scenario with vrptune")
  environment(no_runner) <- baseenv()
  scenario <- c(lapply(options, utils::type.convert, as.is = TRUE), list(
    instances = instances, targetRunner = no_runner, targetRunnerParallel = run_batch,
    execDir = dirname(log_file), logFile = log_file, postselection = 0
  ))
  if (nzchar(initial_text)) {
    scenario$initConfigurations <- irace::readConfigurationsFile(
      text = initial_text, parameters = parameters
    )
  }
  if (is_version_4()) {
    scenario$parameters <- parameters
    irace::irace(scenario)
  } else {
    scenario$digits <- as.integer(digits)
    if (length(forbidden)) {
      scenario$forbiddenFile <- tempfile()
      writeLines(forbidden, scenario$forbiddenFile)
    }
    irace::irace(scenario, parameters)
  }
  NULL
}

describe_parameters <- function(parameters, digits) {
  lapply(parameters$names, function(name) {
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
      digits = c(own$digits, digits, 4)[1]
    )
  })
}

read_log <- function(path) {
  loaded <- new.env()
  load(path, envir = loaded)
  log <- loaded$iraceResults
  if (length(log$allElites) == 0) stop("it holds no finished iteration of a race")
  scenario <- log$scenario
  parameters <- if (is.null(log$parameters)) scenario$parameters else log$parameters
  pairs <- if (is.null(log$experimentLog)) log$state$instances_log else log$state$.irace$instancesList
  runs <- as.data.frame(if (is.null(log$experimentLog)) log$state$experiment_log else log$experimentLog)
  pairs <- as.data.frame(pairs)
  configurations <- log$allConfigurations
  forbidden <- c(scenario$forbiddenExps, parameters$forbidden)
  list(
    version = c(log$irace.version, log$irace_version),
    options = plain_options(scenario[setdiff(names(scenario), c("parameters", "forbiddenExps"))]),
    parameters = describe_parameters(parameters, scenario$digits),
    forbidden = as.character(lapply(forbidden, attr, "source")),
    ids = configurations$.ID.,
    configurations = lapply(seq_len(nrow(configurations)), function(row) {
      as_configuration(configurations[row, parameters$names, drop = FALSE])
    }),
    elites = unname(log$allElites),
    pair_instance = pairs[[1]],
    pair_seed = pairs$seed,
    run_iteration = runs$iteration,
    run_pair = runs$instance,
    run_configuration = runs$configuration,
    run_cost = log$experiments[cbind(runs$instance, runs$configuration)]
  )
}
