# Adds to our own logs what irace's tools need.

# Our hooks give way to the user's own target, so that ablation and testing run from the log.
release_log <- function(path, options, borrowed, tests) {
  log <- load_log(path)
  log$scenario[c("targetRunnerParallel", "targetEvaluator")] <- NULL
  numbers <- grepl("Timeout$|Retries$", names(options))
  log$scenario[names(options)] <- replace(options, numbers, as_options(options[numbers]))
  for (name in names(borrowed)) log$scenario[name] <- list(user_option(borrowed[[name]], name))
  save_log(with_test_options(log, tests), path)
  NULL
}

with_test_options <- function(log, tests) {
  if (length(tests$instances) == 0) return(log)
  given <- log$scenario[["testInstances"]]
  # Instances that are R objects stay: we have only their labels.
  if (length(given) != length(tests$instances) || is.character(given)) given <- tests$instances
  log$scenario$testInstances <- stats::setNames(given, paste0(seq_along(given), "t"))
  log$scenario$testNbElites <- as.integer(tests$elites)
  log$scenario$testIterationElites <- length(tests$of_iterations) > 0
  log
}

# `places` are those of the tested instances, and `costs` go configuration by configuration.
add_test <- function(path, into, tests, ids, places, seeds, costs) {
  log <- with_test_options(load_log(path), tests)
  rows <- paste0(places, "t")
  costs <- matrix(costs, length(rows), dimnames = list(rows, ids))
  in_turn <- unique(unlist(lapply(log$allElites, utils::head, log$scenario$testNbElites)))
  if (log$scenario$testIterationElites) costs <- costs[, order(match(ids, in_turn)), drop = FALSE]
  log$testing <- list(experiments = costs, seeds = stats::setNames(as.integer(seeds), rows))
  save_log(log, into)
  NULL
}

# The race of `later` as further iterations of the first `iterations`, which used `last` ids.
# Its configuration n gets the id `ids[n]`. Whatever an interrupted call had added is cut off first.
join_logs <- function(path, into, later, ids, last, iterations, elites) {
  log <- load_log(path)
  later <- load_log(later)
  ids <- as.integer(ids)
  last <- as.integer(last)
  iterations <- as.integer(iterations)
  old <- !is.null(log[["experimentLog"]])
  if (length(log$allElites) < iterations || old == is.null(later[["experimentLog"]])) {
    stop("it lacks an earlier race, or another major version of irace wrote it")
  }
  runs_of <- function(log) as.data.frame(if (old) log$experimentLog else log$state$experiment_log)
  pairs_of <- function(log) as.data.frame(if (old) log$state$.irace$instancesList else log$state$instances_log)

  runs <- runs_of(log)
  runs <- runs[runs$iteration <= iterations, ]
  used <- max(runs$instance)
  more <- runs_of(later)
  more$iteration <- more$iteration + iterations
  more$instance <- more$instance + used
  more$configuration <- ids[more$configuration]
  pairs <- rbind(pairs_of(log)[seq_len(used), ], pairs_of(later))
  if (old) {
    log$experimentLog <- as.matrix(rbind(runs, more), rownames.force = FALSE)
    log$state$.irace$instancesList <- pairs
  } else {
    log$state$experiment_log <- data.table::rbindlist(list(runs, more), fill = TRUE)
    log$state$instances_log <- data.table::as.data.table(pairs)
  }

  # irace finds a configuration by its row, so an elite that keeps its id leaves an unused one.
  added <- later$allConfigurations
  added$.ID. <- last + added$.ID.
  added$.PARENT. <- ids[added$.PARENT.]
  log$allConfigurations <- rbind(log$allConfigurations[seq_len(last), ], added)
  rownames(log$allConfigurations) <- NULL
  log$unused_ids <- c(log$unused_ids[log$unused_ids <= last], setdiff(added$.ID., ids))

  rows <- seq_len(used + nrow(later$experiments))
  costs <- matrix(NA_real_, length(rows), last + nrow(added), dimnames = list(rows, log$allConfigurations$.ID.))
  kept <- colnames(log$experiments)[as.integer(colnames(log$experiments)) <= last]
  costs[seq_len(used), kept] <- log$experiments[seq_len(used), kept]
  costs[-seq_len(used), ids[as.integer(colnames(later$experiments))]] <- later$experiments
  log$experiments <- costs

  log$allElites <- lapply(elites, as.integer)
  log$iterationElites <- vapply(log$allElites, `[[`, 0L, 1)
  log$softRestart <- c(log$softRestart[seq_len(iterations)] %in% TRUE, later$softRestart)
  log[c("psrace.log", "testing")] <- NULL
  save_log(log, into)
  NULL
}
