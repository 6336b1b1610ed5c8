# What the race that is asking will ask for next, so that a study can start those runs early.
# It only reads irace's variables. Where a release names them otherwise, nothing is known.

race_ahead <- function(most = 12) {
  for (frame in rev(sys.frames())) {
    own <- function(name) get0(if (is_version_4()) name[2] else name[1], frame, inherits = FALSE)
    task <- own(c("current.task", "current_task"))
    order <- own(c("race.instances", "race_instances"))
    if (is.null(task) || is.null(order)) next
    pairs <- if (is_version_4()) frame$race_state$instances_log else irace:::.irace$instancesList
    later <- utils::head(order[-seq_len(task)], most)
    return(list(
      instance = as.numeric(pairs[[1]][later]),
      seed = as.numeric(pairs[["seed"]][later]),
      before_the_test = as.numeric(own(c("first.test", "firstTest")) - task),
      runs_left = as.numeric(frame$maxExp - own(c("experimentsUsed", "experiments_used")))
    ))
  }
  NULL
}
