# This folder holds all that differs between irace 3.5 and 4.x. Python calls its functions through `guarded`.
# Requests and answers are nested lists of plain vectors; a configuration is a named list of texts.

guarded <- function(name, arguments) {
  # An uncaught assertion would open R's debugger, which waits for input for ever.
  tryCatch(
    list(value = do.call(name, arguments, envir = environment(guarded))),
    error = function(fault) list(error = conditionMessage(fault))
  )
}

is_version_4 <- function() utils::packageVersion("irace") >= "3.9"

# As a log spells it.
release <- function() if (is_version_4()) irace::irace_version else as.character(utils::packageVersion("irace"))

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

as_configuration <- function(row) {
  row <- as.list(row)
  lapply(row[!vapply(row, is.na, TRUE) & !names(row) %in% c(".ID.", ".PARENT.")], as_text)
}

# The inverse. No file is read on the way, so a category spelled NA stays one.
as_frame <- function(configurations, parameters) {
  columns <- lapply(parameters$names, function(name) {
    values <- vapply(configurations, function(given) c(given[[name]], NA_character_)[1], "")
    whole <- if (is_version_4()) as.integer else as.numeric
    switch(parameters$types[[name]], i = whole(as.numeric(values)), r = as.numeric(values), values)
  })
  data.frame(stats::setNames(columns, parameters$names), check.names = FALSE)
}

# `space` has the text of the parameters, the digits and the forbidden rules.
read_parameters <- function(space) {
  text <- space$text
  if (is_version_4() && length(space$forbidden)) {
    text <- paste(c(text, "[forbidden]", space$forbidden), collapse = "\n")
  }
  utils::capture.output(read <- irace::readParameters(text = text, digits = as.integer(space$digits)))
  read
}

as_options <- function(texts) lapply(texts, utils::type.convert, as.is = TRUE)

# `load` can run code. So this is for our own logs, and for one whose target the user has asked to run.
load_log <- function(path) {
  loaded <- new.env()
  suppressWarnings(load(path, envir = loaded))
  loaded$iraceResults
}

save_log <- function(iraceResults, path) save(iraceResults, file = path, version = 2)
