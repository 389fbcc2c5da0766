# deSolve's own ode, on an SIR model with seasons, so that both time and state enter each step.
# `defaults` are a model's own solver options, and `...` are the caller's, which come first.

seasonal_rates <- function(t, y, p) {
  infections <- p$beta * (1 + sin(t) / 2) * y[["S"]] * y[["I"]]
  list(c(-infections, infections - p$gamma * y[["I"]]))
}

# An event that takes a share out of a state, as vaccination does with S and isolation with I.
moving <- function(state, share) {
  function(t, y, p) replace(y, state, (1 - share) * y[[state]])
}

# `levels` are the values of S or I that count as roots. `move` becomes the events' function.
solve_with_options <- function(pars, init, time, defaults = list(), levels = NULL, move = NULL,
                               ...) {
  problem <- list(unlist(init), as.numeric(time), seasonal_rates, as.list(pars))
  options <- utils::modifyList(as.list(defaults), list(...))
  if (length(levels)) options$rootfunc <- function(t, y, p) y[names(levels)] - unlist(levels)
  if (length(move)) options$events$func <- moving(move$state, move$share)
  # deSolve warns when it gives up, and returns the rows that it has.
  out <- withCallingHandlers(do.call(deSolve::ode, c(problem, options)), warning = function(w) {
    # It also warns when it adds the events' times, and of an empty range if none is in the run.
    if (grepl("event|no non-missing", conditionMessage(w))) invokeRestart("muffleWarning")
    stop(conditionMessage(w))
  })
  if (!length(levels)) return(as.data.frame(out))
  found <- attributes(out)
  which <- if (is.null(found$indroot)) which(found$iroot == 1) else found$indroot
  list(
    results = as.data.frame(out),
    roots = data.frame(root = as.numeric(which), time = as.numeric(found$troot))
  )
}

# deSolve returns a run that has overflowed, which the port refuses: see solver/fault/overflow.
solve_or_refuse <- function(...) {
  out <- solve_with_options(...)
  if (!all(is.finite(unlist(out)))) stop("the solution is not finite")
  out
}
