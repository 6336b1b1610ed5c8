# Calls the R functions of a user's scenario: its runner, its evaluator and its repair.

user_option <- function(source, name) {
  given <- options_of(source)
  given[[match(tolower(name), tolower(names(given)))]]
}

# NULL for a name that only a package defines.
users_object <- function(name, place) {
  while (!isNamespace(place) && !identical(place, baseenv()) && !identical(place, emptyenv())) {
    if (exists(name, place, inherits = FALSE)) return(get(name, place))
    if (identical(place, globalenv())) break
    place <- parent.env(place)
  }
  NULL
}

# Of a function's code, and of all the user's functions and data that it names.
code_digest <- function(source, name) {
  reached <- list()
  visit <- function(value) {
    if (is.environment(value)) value <- as.list(value, all.names = TRUE, sorted = TRUE)
    if (is.list(value) && !is.data.frame(value)) return(lapply(value, visit))
    if (!is.function(value) || is.primitive(value)) return(value)
    named <- unique(c(all.names(body(value)), unlist(lapply(formals(value), all.names))))
    for (other in setdiff(named, c(names(formals(value)), names(reached)))) {
      found <- users_object(other, environment(value))
      # The scenario's folder is no part of what it computes, and changes when the project moves.
      if (is.null(found) || identical(found, dirname(source$path))) next
      reached[[other]] <<- NA
      reached[other] <<- list(visit(found))
    }
    deparse(value, control = "digits17")
  }
  own <- visit(list(user_option(source, name), options_of(source)$targetRunnerData))
  digest_of(list(own, reached))
}

repair <- function(source, space, configurations) {
  mend <- user_option(source, "repairConfiguration")
  parameters <- read_parameters(space)
  frame <- with_numbers(as_frame(configurations, parameters), space$numeric)
  lapply(seq_len(nrow(frame)), function(row) {
    as_configuration(call_repair(mend, frame[row, , drop = FALSE], parameters, as.integer(space$digits)))
  })
}

# irace 3.5 passes the digits and irace 4 does not; a function for either works on both.
call_repair <- function(mend, configuration, parameters, digits) {
  if (length(formals(mend)) == 2 && !"..." %in% names(formals(mend))) {
    mend(configuration, parameters)
  } else {
    mend(configuration, parameters, digits)
  }
}

# A reduced scenario fixes a number by making it a category, which the user's code must not see.
with_numbers <- function(configuration, numeric) {
  for (name in intersect(numeric, names(configuration))) {
    configuration[[name]] <- as.numeric(configuration[[name]])
  }
  configuration
}

prepared <- new.env()
prepare_calls <- function(source, space, folder, resolved) {
  given <- options_of(source)
  given[names(resolved)] <- resolved
  defaults <- as_options(irace::defaultScenario())
  prepared$scenario <- c(given, defaults[setdiff(names(defaults), names(given))])
  prepared$scenario$execDir <- folder
  prepared$scenario$parameters <- read_parameters(space)
  prepared$numeric <- space$numeric
  prepared$instances <- c(as.list(given[["instances"]]), as.list(given[["testInstances"]]))
  prepared$labels <- instance_labels(prepared$instances)
  setwd(folder)
  NULL
}

# In a log, which Python reads, an R object goes by its list and its place there.
instance_of <- function(label) {
  place <- match(label, prepared$labels)
  if (!is.na(place)) return(prepared$instances[[place]])
  found <- regmatches(label, regexec("^(instances|testInstances)-([0-9]+)-[0-9a-f]{10}$", label))[[1]]
  if (length(found)) prepared$scenario[[found[2]]][[as.integer(found[3])]] else label
}

call_user <- function(name, run) {
  scenario <- prepared$scenario
  frame <- with_numbers(as_frame(list(run$configuration), scenario$parameters), prepared$numeric)
  ids <- as_options(as.list(run$ids))
  experiment <- list(
    id.configuration = ids[[1]], id_configuration = ids[[1]],
    id.instance = ids[[2]], id_instance = ids[[2]],
    seed = as.integer(run$seed),
    configuration = if (is_version_4()) as.list(frame) else frame,
    instance = instance_of(run$instance),
    bound = if (length(run$bound)) as.numeric(run$bound),
    switches = scenario$parameters$switches
  )
  set.seed(experiment$seed)  # so that a function that sets none is repeatable too
  own <- scenario[[match(tolower(name), tolower(names(scenario)))]]
  batch <- if (is_version_4()) as.integer(run$batch) else paste(run$batch, collapse = " ")
  output <- switch(name,
    targetRunner = own(experiment, scenario),
    targetEvaluator = own(experiment, length(run$batch), batch, scenario, NULL),
    targetRunnerParallel = own(list(experiment), NULL, scenario = scenario)[[1]]
  )
  if (!is.list(output)) stop("it must return a list, such as list(cost = 1)")
  if (!is.null(output[["error"]])) stop(output[["error"]])
  list(cost = as.numeric(output[["cost"]]), time = as.numeric(output[["time"]]))
}
