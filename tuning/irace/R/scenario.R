# A user's scenario file, and the R code in it.

# An option that is not plain text comes as its class; `user_option` gives the thing itself.
plain_options <- function(options) {
  options <- Filter(function(value) length(value) > 0, options)
  Map(function(name, value) {
    if (name %in% c("instances", "testInstances")) return(instance_labels(value))
    if (name == "forbiddenExps" && !is.atomic(value)) return(rule_texts(value))
    if (name == "initConfigurations" && !is.null(dim(value))) return(list(rows = rows_of(value)))
    if (name == "parameters" && !is.atomic(value)) return(describe_space(value))
    if (is.logical(value)) value <- as.integer(value)
    if (is.atomic(value)) return(as_text(value[!is.na(value)]))
    list(class = if (is_stand_in(value)) "stand-in" else class(value)[1])
  }, names(options), options)
}

rows_of <- function(table) {
  table <- as.data.frame(table)
  lapply(seq_len(nrow(table)), function(row) as_configuration(table[row, , drop = FALSE]))
}

rule_texts <- function(rules) {
  text <- function(rule) if (is.null(attr(rule, "source"))) one_line(rule) else attr(rule, "source")
  as.character(lapply(rules, function(rule) paste(text(rule), collapse = " ")))
}

# An instance may be any R object, which then goes by its place in the list.
instance_labels <- function(instances) {
  if (is.atomic(instances)) return(as_text(instances[!is.na(instances)]))
  vapply(seq_along(instances), function(place) {
    one <- instances[[place]]
    if (is.atomic(one) && length(one) == 1) as_text(one) else paste0("object-", digest_of(one))
  }, "")
}

digest_of <- function(value) {
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(serialize(value, NULL, version = 2)[-(1:14)], file)  # the header holds R's version
  substr(unname(tools::md5sum(file)), 1, 16)
}

read_scenario <- function(source) plain_options(options_of(source))

# `source` is the path of a scenario file with its text, or that of a log.
sourced <- new.env()
options_of <- function(source) {
  key <- digest_of(source)
  if (is.null(sourced[[key]])) {
    # Stock irace is attached when it runs the user's code.
    suppressWarnings(require(irace, quietly = TRUE))
    sourced[[key]] <- if (is.null(source$text)) load_log(source$path)$scenario else run_scenario(source)
  }
  sourced[[key]]
}

run_scenario <- function(source) {
  previous <- setwd(dirname(source$path))
  on.exit(setwd(previous))
  helpers <- new.env(parent = globalenv())
  options <- new.env(parent = helpers)
  helpers$include.scenario <- function(file) base::source(file, local = options, chdir = TRUE)
  environment(helpers$include.scenario) <- list2env(list(options = options), parent = baseenv())
  eval(parse(text = source$text, keep.source = FALSE), options)
  given <- as.list(options, all.names = TRUE, sorted = TRUE)
  # irace also takes a function by its name.
  for (name in intersect(names(given), c("targetRunner", "targetEvaluator", "repairConfiguration"))) {
    if (is.character(given[[name]]) && length(given[[name]]) == 1 && nzchar(given[[name]])) {
      named <- users_object(given[[name]], options)
      if (is.function(named)) given[[name]] <- named
    }
  }
  given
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

describe_space <- function(parameters) {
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
      digits = c(own$digits, 0)[1]
    )
  })
  list(parameters = described, forbidden = rule_texts(parameters$forbidden))
}
