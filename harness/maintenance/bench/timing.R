# Times a call inside R, so that neither the way to Python nor any adapter is counted.

measure <- function(run, seconds) {
  once <- function() {
    start <- Sys.time()
    run()
    as.numeric(Sys.time() - start, units = "secs")
  }
  megabytes <- function(column, ...) sum(gc(...)[, column] * c(56, 8)) / 1e6 # bytes in a cell
  times <- once()
  if (times < seconds) times <- once() # the first two calls also pay for byte-compiling
  before <- megabytes("used", reset = TRUE)
  times <- once()
  peak <- megabytes("max used") - before
  while (length(times) < 3 || sum(times) < seconds) times <- c(times, once())
  list(seconds = stats::median(times), megabytes = peak)
}

# `name` is defined in `file`. If it carries a function `bare`, that gives the call to time.
time_function <- function(file, name, arguments, seconds) {
  script <- new.env()
  source(file, local = script, encoding = "UTF-8")
  fn <- script[[name]]
  bare <- attr(fn, "bare")
  seed <- arguments[["seed"]]
  arguments[["seed"]] <- NULL
  run <- if (is.null(bare)) function() do.call(fn, arguments) else bare(arguments)
  suppressWarnings(measure(if (is.null(seed)) run else function() { set.seed(seed); run() }, seconds))
}

time_lm <- function(formula, data, seconds) {
  formula <- stats::as.formula(formula)
  measure(function() summary(stats::lm(formula, data)), seconds)
}

# The version of R and of each package; NULL for one that is not installed.
versions <- function(packages) {
  of <- function(name) if (nzchar(system.file(package = name))) format(utils::packageVersion(name))
  c(list(R = format(getRversion())), sapply(packages, of, simplify = FALSE))
}
