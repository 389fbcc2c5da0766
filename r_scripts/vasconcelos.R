# Vasconcelos, "A Progressão do Covid-19 em Pernambuco": SIR with isolation (A) and deaths (O).
# Persons and days. variant = "original" keeps the printed +M*I in dI/dt.

vasconcelos_rates <- function(t, y, p) {
  infections <- (1 - p$A) * p$beta * y[["S"]] / p$N * y[["I"]]
  recoveries <- p$gamma * y[["I"]]
  deaths <- p$M * y[["I"]]
  list(c(-infections, infections - recoveries + p$death_sign * deaths, recoveries, deaths))
}

vasconcelos_solve <- function(pars, init, time, variant, ...) {
  pars <- as.list(pars)
  pars$death_sign <- c(corrected = -1, original = 1)[[variant]]
  start <- unlist(init)[c("S", "I", "R", "O")] + 0
  out <- deSolve::ode(start, as.numeric(time), vasconcelos_rates, pars,
                      rtol = 1e-12, atol = 1e-14, maxsteps = 1e5, ...)
  if (attr(out, "istate")[1] < 0) stop("the solver gave up")
  as.data.frame(out)
}

vasconcelos <- function(pars, init, time, variant = "corrected") {
  vasconcelos_solve(pars, init, time, variant)
}

# A row for each isolation level. I peaks when S has fallen to the threshold at which
# infections balance removals.
vasconcelos_compare <- function(levels, pars, init, days, variant = "corrected") {
  pars <- as.list(pars)
  init <- as.list(init)
  removal <- pars$gamma + c(corrected = 1, original = -1)[[variant]] * pars$M
  outcome <- function(A) {
    pars$A <- A
    excess <- function(t, y, p) (1 - A) * p$beta * y[["S"]] / p$N - removal
    end <- vasconcelos_solve(pars, init, c(0, days), variant)[2, ]
    peak <- if (init$I == 0 || excess(0, init, pars) <= 0) {
      list(time = 0, I = init$I)
    } else if (excess(days, end, pars) > 0 || removal <= 0) {
      list(time = NA_real_, I = NA_real_)
    } else {
      vasconcelos_solve(pars, init, c(0, days), variant, rootfunc = excess)[2, ]
    }
    data.frame(A = A, peak_day = peak$time, peak_infectious = peak$I, delay = NA_real_,
               infected = init$S - end$S, deaths = end$O - init$O)
  }
  table <- do.call(rbind, lapply(as.numeric(levels), outcome))
  table$delay <- table$peak_day - table$peak_day[1]
  table
}
