# Which of a file's definitions its function looks up, and which other files are sourced.

sourced <- character()

for (name in c("source", "sys.source")) local({
  fn <- get(name, baseenv())
  note <- function(file) {
    if (is.character(file) && length(file) == 1) sourced <<- union(sourced, normalizePath(file, mustWork = FALSE))
  }
  body(fn) <- bquote({ if (!missing(file)) .(note)(file); .(body(fn)) })
  rebind(baseenv(), name, fn)
})

start_noting_use <- function(request) {
  entry <- loaded[[request$key]]
  entry$used <- entry$name
  entry$sourced <- entry$file$sourced
  NULL
}

# NULL if this R was not the one that was asked to note it.
noted_use <- function(request) {
  entry <- loaded[[request$key]]
  if (is.null(entry$used)) return(NULL)
  on.exit(entry$used <- NULL)
  unused <- setdiff(c(names(entry$file$env), names(entry$file$globals)), entry$used)
  lapply(list(used = entry$used, unused = unused, files = entry$sourced), as.list)
}

# For the length of the call, each name is bound to a promise that notes when it is needed.
noting_use <- function(entry, call) {
  is_running <- TRUE
  sourced <<- character()
  on.exit({
    is_running <- FALSE
    entry$sourced <- union(entry$sourced, sourced)
  })
  watch <- function(name, env) {
    value <- env[[name]]
    delayedAssign(name, assign.env = env, {
      if (is_running) entry$used <- c(entry$used, name)
      value
    })
  }
  for (env in c(entry$file$env, globalenv())) {
    for (name in setdiff(names(env), entry$used)) if (!bindingIsLocked(name, env)) watch(name, env)
  }
  call
}
