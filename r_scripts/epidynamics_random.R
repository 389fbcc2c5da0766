# The six random models of EpiDynamics (Keeling and Rohani, chapter 6). This is our own R, but not
# independent of the package: it is made to draw its random numbers in the same order, and to round
# as the package does. Call set.seed() first. `pars` and `init` are named lists or vectors, and each
# function returns the table of results.
#
# variant = "original" stands in for the package where that is absent, so it has the faults
# that the port keeps, and divides 0 by 0 as the package does where no event can happen.
# variant = "corrected" does neither.

is_original <- function(variant) match.arg(variant, c("original", "corrected")) == "original"

as_table <- function(rows, classes) {
  setNames(as.data.frame(unname(rows)), c("time", classes))
}

# ---- Events ------------------------------------------------------------------------------------

# Columns X, Y, Z.
sir_changes <- rbind(
  infection = c(-1, 1, 0), recovery = c(0, -1, 1), birth = c(1, 0, 0),
  death_X = c(-1, 0, 0), death_Y = c(0, -1, 0), death_Z = c(0, 0, -1)
)

sir_rates <- function(x, p, original) {
  N <- sum(x)
  infection <- if (N == 0 && !original) 0 else p[["beta"]] * x[1] * x[2] / N
  c(infection, p[["gamma"]] * x[2], p[["mu"]] * c(N, x))
}

# Gillespie's direct method, for as long as going_on(counts, total rate).
gillespie <- function(x, rates, changes, end, going_on) {
  t <- 0
  rows <- list(c(t, x))
  while (t < end) {
    r <- rates(x)
    if (!going_on(x, sum(r))) break
    u <- stats::runif(2)
    event <- 1
    for (passed in cumsum(r) < u[1] * sum(r)) if (passed) event <- event + 1
    x <- x + changes[event, ]
    t <- t - log(u[2]) / sum(r)
    rows[[length(rows) + 1]] <- c(t, x)
  }
  do.call(rbind, rows)
}

SISDemogStoch <- function(pars, init, end_time, variant = "original") {
  original <- is_original(variant)
  N <- pars[["N"]]
  rates <- function(Y) {
    r <- c(pars[["beta"]] * (N - Y) * Y / N, pars[["gamma"]] * Y)
    if (original && Y > 0 && sum(r) == 0) r / 0 else r
  }
  going_on <- function(Y, total) if (original) Y > 0 else total > 0
  events <- gillespie(unlist(init), rates, rbind(1, -1), end_time, going_on)
  twice <- rep(seq_len(nrow(events)), each = 2)
  rows <- cbind(events[twice[-1], 1], events[twice[-length(twice)], 2])
  if (original) rows[1, 2] <- 0
  as_table(rows, "Y")
}

exact_sir <- function(init, rates, changes, end, original) {
  start <- c(init[["X"]], init[["Y"]], init[["N"]] - init[["X"]] - init[["Y"]])
  going_on <- function(x, total) original || total > 0
  as_table(gillespie(start, rates, changes, end, going_on), c("X", "Y", "Z"))
}

SIRDemogStoch <- function(pars, init, time, variant = "original") {
  original <- is_original(variant)
  exact_sir(init, function(x) sir_rates(x, pars, original), sir_changes, time, original)
}

SIR2TypesImports <- function(pars, init, time, variant = "original") {
  original <- is_original(variant)
  rates <- function(x) c(sir_rates(x, pars, original), pars[["epsilon"]] * x[1], pars[["delta"]])
  exact_sir(init, rates, rbind(sir_changes, c(-1, 1, 0), c(0, 1, 0)), time, original)
}

SIRTauLeap <- function(pars, init, end_time, variant = "original") {
  original <- is_original(variant)
  times <- seq(0, end_time, by = pars[["tau"]])
  leap <- if (original) 1 else pars[["tau"]]
  x <- as.double(c(init[["X"]], init[["Y"]], init[["Z"]]))
  counts <- matrix(0, length(times), 3)
  for (row in seq_along(times)) {
    counts[row, ] <- x
    drawn <- stats::rpois(6, sir_rates(x, pars, original) * leap)
    for (event in 1:6) {
      change <- sir_changes[event, ]
      x <- x + change * min(drawn[event], x[change < 0])
    }
  }
  as_table(cbind(times, counts), c("X", "Y", "Z"))
}

# ---- Noise -------------------------------------------------------------------------------------

solve_span <- function(x, span, derivatives, ...) {
  # deSolve prints its complaints as well as warning of them.
  utils::capture.output(
    solved <- deSolve::ode(unname(x), span, function(t, x, p) list(derivatives(x)), NULL, ...)
  )
  solved[, , drop = FALSE]
}

# The counts at `times`. noisy(x) draws a step's noise and returns that step's derivatives.
hold_noise <- function(x, times, step, noisy, settle, ...) {
  slack <- 1e-9 * step
  rows <- list(c(times[1], x))
  waiting <- times[-1]
  k <- 0
  while (length(waiting) > 0) {
    opens <- times[1] + k * step
    closes <- times[1] + (k + 1) * step
    due <- waiting[waiting <= closes + slack]
    waiting <- waiting[waiting > closes + slack]
    span <- c(opens, due)
    if (length(waiting) > 0 && closes - max(span) > slack) span <- c(span, closes)
    derivatives <- noisy(x)
    solved <- solve_span(x, span, function(x) derivatives(pmax(x, 0)), ...)
    for (i in seq_along(due)) rows[[length(rows) + 1]] <- c(due[i], settle(solved[i + 1, -1]))
    x <- settle(solved[length(span), -1])
    k <- k + 1
  }
  as_table(do.call(rbind, rows), c("X", "Y"))
}

SIRAdditiveNoise <- function(pars, init, time, step = 1, variant = "original", ...) {
  beta <- pars[["beta"]]
  gamma <- pars[["gamma"]]
  mu <- pars[["mu"]]
  N <- pars[["N"]]
  x <- c(init[["X"]], init[["Y"]])
  if (!is_original(variant)) {
    noisy <- function(x) {
      jolt <- pars[["noise"]] * stats::rnorm(1) / sqrt(step) * (x[2] > 0)
      function(x) (beta * x[1] * x[2] / N + jolt) * c(-1, 1) + c(mu * N, -gamma * x[2]) - mu * x
    }
    give_back <- function(x) if (all(x >= 0)) x else (x > 0) * max(sum(x), 0)
    return(hold_noise(x, time, step, noisy, give_back, ...))
  }
  # The solver amplifies the last bit of these sums, so the order of their terms matters.
  redrawn <- function(x) {
    infection <- beta * x[1] * x[2] / N
    jolt <- pars[["noise"]] * stats::rnorm(1) / sqrt(step)
    c(mu * N - infection - jolt - mu * x[2], infection + jolt - mu * x[2] - gamma * x[2])
  }
  counts <- matrix(0, ceiling(max(time) / step) + 1, 2)
  counts[1, ] <- x
  for (unit in seq_len(floor(max(time)))) {
    if (any(x <= 0)) break
    solved <- solve_span(x, time[1]:step, redrawn, ...)
    x <- solved[nrow(solved), -1]
    counts[unit + 1, ] <- x
  }
  as_table(cbind(rep_len(time, nrow(counts)), counts), c("X", "Y"))
}

SIRScaledAdditiveNoise <- function(pars, init, time, variant = "original", ...) {
  step <- pars[["step"]]
  mu <- pars[["mu"]]
  N <- pars[["N"]]
  noisy <- function(x) {
    xi <- stats::rnorm(5)
    function(x) {
      X <- x[1]
      Y <- x[2]
      r <- c(mu * N, pars[["beta"]] * X * Y / N, mu * X, pars[["gamma"]] * Y, mu * Y)
      r <- r + sqrt(r) * xi / sqrt(step)
      c(r[1] - r[2] - r[3], r[2] - r[4] - r[5])
    }
  }
  if (!is_original(variant)) {
    times <- outer(seq_len(ceiling(step)) - 1, step * 0:floor(time / step), "+")
    times <- c(times[times < time - 1e-9 * min(step, time)], time)
    return(hold_noise(c(init[["X"]], init[["Y"]]), times, step, noisy, function(x) pmax(x, 0), ...))
  }
  x <- c(init[["X"]], init[["Y"]])
  rows <- matrix(0, 0, 3)
  t <- 0
  while (t <= time && all(x > 0)) {
    derivatives <- noisy(x)
    solved <- solve_span(x, seq(t, t + step, by = 1), derivatives, ...)
    rows <- rbind(rows, solved)
    x <- solved[nrow(solved), -1]
    t <- t + step
  }
  as_table(rows[!duplicated(rows[, 1]), , drop = FALSE], c("X", "Y"))
}

# ---- The streams themselves --------------------------------------------------------------------

# Makes each request in turn, such as list(kind = "rpois", n = 500, arguments = list(12.5)), and
# gives a row for each: its last draw, which shows whether the stream is still in line, and the
# sum of its draws' sizes, which shows whether any one of them differs.
draw_in_turn <- function(requests) {
  generators <- list(runif = stats::runif, rnorm = stats::rnorm, rpois = stats::rpois)
  draws <- lapply(requests, function(request) {
    as.double(do.call(generators[[request$kind]], c(request$n, as.list(request$arguments))))
  })
  data.frame(
    last = vapply(draws, function(x) x[length(x)], 0),
    size = vapply(draws, function(x) sum(abs(x)), 0)
  )
}
