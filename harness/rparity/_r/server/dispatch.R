# The R side of the worker: one function from a serialized request to a serialized reply.
# Functions are found by name and arguments arrive as values; no argument is parsed from text.

operations <- list(
  call = call_function, load = load_function, versions = versions, namespaces = namespaces,
  packages = packages_used, survey = survey, examples = help_examples, harvest = harvest,
  start_noting_use = start_noting_use, noted_use = noted_use,
  exports = exports, package_examples = package_examples, seeded_state = seeded_state, draw = draw
)
# A function that draws, such as hist, would leave a half-written Rplots.pdf with the user.
options(device = function(...) grDevices::pdf(NULL))
options(keep.source = FALSE) # as under Rscript; an embedded R starts with it on
if (exists(".sys.timezone", baseenv())) rebind(baseenv(), ".sys.timezone", "UTC")
baseline <- observe()
restore()

as_reply <- function(e) {
  message <- paste(conditionMessage(e), collapse = "\n")
  says <- function(pattern) grepl(pattern, message, useBytes = TRUE)
  unloadable <- says("^(unable to load shared object|package or namespace load failed)")
  kind <- if (inherits(e, "packageNotFoundError") || unloadable) {
    "package"
  } else if (says("^(vector memory (exhausted|limit)|cannot allocate (vector|memory|buffer))")) {
    "memory"
  } else if (inherits(e, "rparity_unconvertible")) {
    "unconvertible"
  } else {
    "error"
  }
  list(kind, message)
}

dispatch <- function(bytes) {
  request <- unserialize(bytes)
  warnings <- character()
  reply <- tryCatch(
    withCallingHandlers(
      list("value", operations[[request$operation]](request)),
      warning = function(w) {
        if (getOption("warn") >= 2) return() # the function asked for warnings to be errors
        if (length(warnings) < 20) warnings <<- c(warnings, conditionMessage(w))
        tryInvokeRestart("muffleWarning")
      }
    ),
    error = as_reply
  )
  # A package loaded on the way may own some of the new options. They cannot be told from the
  # function's, so this R is given up, and the next one loads the package beforehand.
  entangled <- if (length(.Options) > length(baseline$options)) {
    setdiff(loadedNamespaces(), baseline$namespaces)
  }
  suppressWarnings(restore())
  packed <- function(reply) {
    bytes <- serialize(c(reply, list(warnings, as.character(entangled))), NULL, xdr = FALSE, version = 2)
    if (length(bytes) >= 2^31) refuse_size()
    bytes
  }
  tryCatch(packed(reply), error = function(e) packed(as_reply(e)))
}
