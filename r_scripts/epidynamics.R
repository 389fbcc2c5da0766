# The deterministic models of Keeling and Rohani, "Modeling Infectious Diseases in Humans and
# Animals", under the names that EpiDynamics gives them. This is our own R, but not independent of
# that package: its terms are ordered so as to round as the package's do, since the last bit can
# change the steps that LSODA takes.
#
# `pars` and `init` are named lists or vectors, `...` goes to deSolve::ode, and the result is a
# data frame. A vector may be given whole (I) or entry by entry (I1, I2, ...).
#
# These functions stand in for the package where it is absent, so by default they share the faults
# that the port keeps (docs/epidynamics-faults.md). variant = "corrected" does not, and is the one
# to use for a call on which the package fails.

# The values called `name`, or `name` and a number.
numbered <- function(values, name) {
  values <- as.list(values)
  if (name %in% names(values)) return(as.double(values[[name]]))
  count <- sum(grepl(paste0("^", name, "[0-9]+$"), names(values)))
  as.double(unlist(values[paste0(name, seq_len(count))]))
}

# One named vector of the group states `names`, numbered from 1.
by_group <- function(init, names) {
  unlist(lapply(names, function(name) {
    values <- numbered(init, name)
    stats::setNames(values, paste0(name, seq_along(values)))
  }))
}

pick <- function(init, names) vapply(names, function(name) as.double(init[[name]]), 0)

# The matrix of time and states. Where deSolve gives up it warns, and the matrix is cut short.
run_ode <- function(rates, start, time, ...) {
  storage.mode(start) <- "double"
  utils::capture.output(
    solved <- deSolve::ode(start, as.double(time), function(t, y, p) list(rates(t, y)), NULL, ...)
  )
  solved[, , drop = FALSE]
}

last_state <- function(solved) solved[nrow(solved), -1]

# Evaluates the expression `rates` with t, the parameters and the states `states` in scope.
solve_named <- function(states, pars, init, time, rates, ...) {
  body <- substitute(rates)
  at <- function() NULL
  formals(at) <- stats::setNames(vector("list", length(states) + 1), c("t", states))
  body(at) <- body
  environment(at) <- list2env(as.list(pars), parent = parent.frame())
  by_position <- function(t, y) do.call(at, as.vector(c(t, y, use.names = FALSE), "list"))
  as.data.frame(run_ode(by_position, pick(init, states), time, ...))
}

by_name <- function(model, ...) get(model)(...)

# Chapter 2 -------------------------------------------------------------------------------------

SIR <- function(pars, init, time, ...) {
  solve_named(c("S", "I", "R"), pars, init, time, {
    infection <- beta * S * I
    c(-infection, infection - gamma * I, gamma * I)
  }, ...)
}

SIRBirthDeath <- function(pars, init, time, ...) {
  solve_named(c("S", "I", "R"), pars, init, time, {
    infection <- beta * S * I
    c(mu - infection, infection - gamma * I, gamma * I) - mu * c(S, I, R)
  }, ...)
}

induced_mortality <- function(by_frequency, pars, init, time, ...) {
  solve_named(c("X", "Y", "Z"), pars, init, time, {
    infection <- beta * X * Y / (if (by_frequency) X + Y + Z else 1)
    c(nu - infection, infection, gamma * Y) - c(mu, (gamma + mu) / (1 - rho), mu) * c(X, Y, Z)
  }, ...)
}

SIRInducedMortality <- function(...) induced_mortality(FALSE, ...)

SIRInducedMortality2 <- function(...) induced_mortality(TRUE, ...)

SIS <- function(pars, init, time, ...) {
  solve_named(c("S", "I"), pars, init, time, c(-1, 1) * (beta * S * I - gamma * I), ...)
}

SEIR <- function(pars, init, time, ...) {
  solve_named(c("S", "E", "I", "R"), pars, init, time, {
    entering <- c(mu, beta * S * I, sigma * E, gamma * I)
    entering - (c(beta * I, sigma, gamma, 0) + mu) * c(S, E, I, R)
  }, ...)
}

SIRCarrierState <- function(pars, init, time, ...) {
  solve_named(c("S", "I", "C", "R"), pars, init, time, {
    infection <- beta * S * (I + epsilon * C)
    entering <- c(mu, infection, gamma * rho * I, gamma * (1 - rho) * I + Gamma * C)
    entering - c(infection, gamma * I, Gamma * C, 0) - mu * c(S, I, C, R)
  }, ...)
}

# Chapter 3 -------------------------------------------------------------------------------------

SIS2RiskGroups <- function(pars, init, time, ...) {
  nH <- pars[["nH"]]
  start <- c(as.list(init), SH = nH - init[["IH"]], SL = 1 - nH - init[["IL"]])
  solve_named(c("SH", "IH", "SL", "IL"), pars, start, time, {
    I <- c(IH, IL)
    S <- c(SH, SL)
    growth <- c(betaHH, betaLH) * S * IH + c(betaHL, betaLL) * S * IL - gamma * I
    c(-1, 1) * rep(growth, each = 2)
  }, ...)
}

# beta %*% I, added column by column so that the result does not depend on the BLAS.
force_of_infection <- function(beta, I) {
  force <- 0
  for (from in seq_along(I)) force <- force + beta[, from] * I[[from]]
  force
}

SISnRiskGroups <- function(pars, init, time, variant = "original", ...) {
  beta <- matrix(pars[["beta"]], pars[["m"]])
  groups <- paste0("I", seq_len(pars[["m"]]))
  rates <- function(t, y) {
    I <- y[groups]
    force_of_infection(beta, I) * (pars[["n"]] - I) - pars[["gamma"]] * I
  }
  as.data.frame(run_ode(rates, by_group(init, "I"), time, ...))
}

sir2AgeClasses <- function(pars, init, time, ...) {
  turnover <- pars[["lC"]] + pars[["muA"]]
  births <- if (turnover > 0) turnover * pars[["muA"]] / turnover else 0
  solve_named(c("SC", "IC", "SA", "IA"), pars, init, time, {
    children <- (betaCC * IC + betaCA * IA) * SC
    adults <- (betaAC * IC + betaAA * IA) * SA
    c(
      c(births - children, children - gamma * IC) - muC * c(SC, IC) - lC * c(SC, IC),
      lC * c(SC, IC) + c(-adults, adults) - c(0, gamma * IA) - muA * c(SA, IA)
    )
  }, ...)
}

SIR2Stages <- function(...) sir2AgeClasses(...)

# Solves from `start` at `from` to `to`, reporting at those of `time` in (from, to].
stretch <- function(rates, start, from, to, time, ...) {
  wanted <- time[time > from & time <= to]
  nodes <- unique(c(from, wanted, to))
  solved <- run_ode(rates, start, nodes, ...)
  list(rows = solved[match(wanted, nodes), , drop = FALSE], state = last_state(solved))
}

SEIR4AgeClasses <- function(pars, init, time, variant = "original", ...) {
  states <- paste0(rep(c("S", "E", "I", "R"), each = 4), 1:4)
  rates <- function(t, y) {
    y <- matrix(y[states], 4)
    infection <- force_of_infection(pars$beta, y[, 3]) * y[, 1]
    onset <- pars$sigma * y[, 2]
    recovery <- pars$gamma * y[, 3]
    c(pars$nu * pars$n[4] - infection, infection - onset, onset - recovery, recovery) - pars$mu * c(y)
  }
  older <- function(y) {
    moving <- rbind(matrix(y, 4)[1:3, ] / c(6, 4, 10), 0)
    y + c(moving[c(4, 1:3), ]) - c(moving)
  }
  state <- by_group(init, c("S", "E", "I", "R"))
  from <- time[1]
  if (variant == "corrected") {
    table <- t(c(time = from, state))
    for (year in seq_len(ceiling((max(time) - from) / 365))) {
      to <- min(from + 365 * year, max(time))
      solved <- stretch(rates, state, from + 365 * (year - 1), to, time, ...)
      table <- rbind(table, solved$rows)
      state <- older(solved$state)
    }
    return(as.data.frame(table))
  }
  step <- time[2] - time[1]
  table <- NULL
  repeat {
    to <- from + 365
    table <- rbind(table, run_ode(rates, state, seq(from, to, step), ...))
    from <- to + step
    if (from >= max(time)) return(as.data.frame(table))
    state <- older(table[to - 1, -1]) # the fault: a time is used as a row number
  }
}

SEIRnStages <- function(pars, init, time, variant = "original", ...) {
  n <- pars[["n"]]
  states <- c("S", paste0("I", seq_len(n)))
  infectious <- 1 + (pars[["m"]] + 1):n
  rates <- function(t, y) {
    y <- y[states]
    moving <- c(pars[["beta"]] * y[[1]] * sum(y[infectious]), pars[["gamma"]] * n * y[-1])
    c(pars[["mu"]], moving[1:n]) - moving - pars[["mu"]] * y
  }
  start <- c(pick(init, "S"), by_group(init, "I"))
  as.data.frame(run_ode(rates, start, time, ...))
}

# Chapter 4 -------------------------------------------------------------------------------------

SIRPartialImmunity <- function(pars, init, time, ...) {
  solve_named(c("NSS", "NIS", "NRS", "NRI", "NSI", "NSR", "NIR", "NRR"), pars, init, time, {
    force <- c(beta1 * (NIS + a1 * NIR), beta2 * (NSI + a2 * NRI))
    # Each route: first infection, recovery, infection by the other strain, recovery.
    one_first <- c(NSS * force[1], gamma1 * NIS, alpha2 * NRS * force[2], gamma2 * NRI)
    two_first <- c(NSS * force[2], gamma2 * NSI, alpha1 * NSR * force[1], gamma1 * NIR)
    c(
      mu - NSS * (force[1] + force[2]),
      one_first[1:3] - one_first[2:4],
      two_first[1:3] - two_first[2:4],
      one_first[4] + two_first[4]
    ) - mu * c(NSS, NIS, NRS, NRI, NSI, NSR, NIR, NRR)
  }, ...)
}

MultiStrainPartialImmunity <- function(pars, init, time, variant = "original", ...) {
  beta <- numbered(pars, "beta")
  gamma <- numbered(pars, "gamma")
  mu <- pars[["mu"]]
  n <- length(beta)
  left <- (seq_len(n) - 2) %% n + 1
  right <- seq_len(n) %% n + 1
  rates <- function(t, y) {
    S <- y[1:n]
    P <- y[n + 1:n]
    L <- y[2 * n + 1:n]
    c(
      mu - S * (L + L[left] + L[right]),
      S * (L[left] + L[right]) - P * L,
      beta * (S + pars[["a"]] * P) * L - gamma * L
    ) - mu * y
  }
  as.data.frame(run_ode(rates, by_group(init, c("S", "P", "L")), time, ...))
}

SIRVector <- function(pars, init, time, ...) {
  solve_named(c("XH", "XM", "YH", "YM"), pars, init, time, {
    infection <- r * c(XH, XM) * c(betaHM * YM, betaMH * YH)
    c(c(vH, vM) - infection, infection - c(gamma * YH, 0)) - c(muH, muM) * c(XH, XM, YH, YM)
  }, ...)
}

# Chapter 5 -------------------------------------------------------------------------------------

# I at `rows` of `run(pars, init)`, for each value of the parameter `amplitude` in turn.
bifurcation <- function(run, pars, init, amplitude, rows) {
  amplitudes <- pars[[amplitude]]
  samples <- NULL
  for (value in amplitudes) {
    pars[[amplitude]] <- value
    table <- run(pars, init)
    samples <- rbind(samples, table$I[rows])
    init <- table[nrow(table), -1]
  }
  stats::setNames(data.frame(amplitudes, samples), c(amplitude, paste0("X", 1:10)))
}

# The times of a yearly bifurcation run, and the row before which its samples are counted back.
yearly_sweep <- function(time, variant) {
  end <- max(time, 3650)
  if (variant == "original" || (all(diff(time) == 1) && end <= length(time))) {
    return(list(time = time, end = end))
  }
  time <- seq(time[1], max(time, time[1] + 3650))
  list(time = time, end = length(time) - 1)
}

SIRSinusoidalForcing <- function(pars, init, time, variant = "original", ...) {
  if (length(pars[["beta1"]]) > 1) {
    sweep <- yearly_sweep(time, variant)
    run <- function(pars, init) SIRSinusoidalForcing(pars, init, sweep$time, ...)
    return(bifurcation(run, pars, init, "beta1", sweep$end - 365 * 0:9))
  }
  solve_named(c("S", "I", "R"), pars, init, time, {
    infection <- beta0 * (1 + beta1 * sin(omega * t)) * S * I
    c(mu - infection, infection, gamma * I) - mu * c(S, I, R) - c(0, gamma * I, 0)
  }, ...)
}

SIRSinusoidalBirth <- function(pars, init, time, variant = "original", ...) {
  if (length(pars[["alpha1"]]) > 1) {
    sweep <- yearly_sweep(if (max(time) < 3650) 0:3650 else time, variant)
    options <- if (variant == "corrected") list(...) # the fault: the original drops them
    run <- function(pars, init) do.call(SIRSinusoidalBirth, c(list(pars, init, sweep$time), options))
    return(bifurcation(run, pars, init, "alpha1", sweep$end - 1 - 365 * 0:9))
  }
  solve_named(c("S", "I", "R"), pars, init, time, {
    infection <- beta * S * I
    births <- alpha0 * (1 + alpha1 * sin(w * t))
    c(births - infection, infection - gamma * I, gamma * I) - mu * c(S, I, R)
  }, ...)
}

SIRTermTimeForcing <- function(pars, init, term_times, cicles = 10, low_term_first = TRUE,
                               variant = "original", ...) {
  period <- max(term_times)
  if (length(pars$beta1) > 1) {
    end <- max(period * cicles, 3650)
    if (variant == "corrected") {
      cicles <- max(cicles, 10, ceiling(3650 / period))
      end <- period * cicles - term_times[1] + 1
    }
    run <- function(pars, init) {
      SIRTermTimeForcing(pars, init, term_times, cicles, low_term_first, variant, ...)
    }
    return(bifurcation(run, pars, init, "beta1", end - period * 0:9))
  }
  rates_at <- function(beta, pars) {
    function(t, y) {
      y <- y[c("S", "I", "R")]
      infection <- beta * y[[1]] * y[[2]]
      recovery <- pars$gamma * y[[2]]
      c(pars$mu - infection, infection, recovery) - pars$mu * y - c(0, recovery, 0)
    }
  }
  signs <- rep_len(if (low_term_first) c(-1, 1) else c(1, -1), length(term_times) - 1)
  solve <- if (variant == "corrected") continuous_terms else frozen_terms
  start <- pick(init, c("S", "I", "R"))
  as.data.frame(solve(rates_at, pars, start, term_times, signs, cicles, ...))
}

continuous_terms <- function(rates_at, pars, state, term_times, signs, cicles, ...) {
  period <- max(term_times)
  factors <- if (length(signs) > 1) 1 + pars$beta1 * signs else 1
  betas <- pars$beta0 * factors / stats::weighted.mean(factors, diff(c(0, term_times[-1])))
  time <- seq(term_times[1], period * cicles)
  ends <- c(time[1], outer(term_times[-1], period * (seq_len(cicles) - 1), "+"))
  betas <- rep(betas, cicles)
  rows <- list(c(time = time[1], state))
  for (k in seq_along(betas)) {
    solved <- stretch(rates_at(betas[k], pars), state, ends[k], ends[k + 1], time, ...)
    rows[[k + 1]] <- solved$rows
    state <- solved$state
  }
  do.call(rbind, rows)
}

# With the original's faults, which docs/epidynamics-faults.md lists.
frozen_terms <- function(rates_at, pars, state, term_times, signs, cicles, ...) {
  period <- max(term_times)
  noons <- (seq_len(period) + 0.5) %% period
  edges <- utils::head(term_times[-1], 9)
  term <- findInterval(noons, edges) + 1
  low <- term %in% c(1, 3, 5, 7, 9) & !noons %in% edges
  pars$beta0 <- pars$beta0 / (Reduce(`+`, 1 + pars$beta1 * ifelse(low, -1, 1)) / period)
  rows <- list()
  for (cycle in seq_len(cicles)) {
    for (k in seq_len(length(term_times) %/% 2 * 2 - 1)) {
      days <- seq(term_times[k] + (k > 1), term_times[k + 1]) + (cycle - 1) * period
      solved <- run_ode(rates_at(pars$beta0 + pars$beta1 * signs[k], pars), state, days, ...)
      rows[[length(rows) + 1]] <- solved
      state <- last_state(solved)
    }
  }
  do.call(rbind, rows)
}

SISinusoidalTransmBrith <- function(pars, init, time, ...) {
  solve_named(c("X", "Y", "N"), pars, init, time, {
    births <- alpha0 * (1 + alpha1 * sin(w * t))
    infection <- beta0 * (1 + beta1 * sin(w * t)) * X * Y
    c(
      c(births * N - infection, infection) - (c(mu, gamma + m + mu) + N / K) * c(X, Y),
      (births - mu - N / K) * N - m * Y
    )
  }, ...)
}

# Chapter 7 -------------------------------------------------------------------------------------

SISPairwiseApprox <- function(pars, init, time, variant = "original", ...) {
  faulty <- variant == "original"
  table <- solve_named(c("X", if (faulty) "Y", "XY"), pars, init, time, {
    triples <- tau * (n - 1) * c(n * X - XY, XY) * XY / (n * X)
    c(
      gamma * (N - X) - tau * XY,
      if (faulty) NA, # the original's derivative of Y
      triples[1] + gamma * (n * N - n * X - XY) - tau * XY - triples[2] - gamma * XY
    )
  }, ...)
  data.frame(table[c("time", "X")], Y = pars[["N"]] - table$X, XY = table$XY)
}
