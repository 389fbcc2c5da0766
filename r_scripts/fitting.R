# SIR or SEIR fitted to one series in the usual way: deSolve for the model, optim for the estimates,
# and uniroot on the profile likelihood for their 95% intervals.

# The last state counts the infections.
epidemic_rates <- function(t, y, p) {
  infections <- p[["beta"]] * y[["S"]] * y[["I"]]
  recoveries <- p[["gamma"]] * y[["I"]]
  if (!"E" %in% names(y)) {
    return(list(c(-infections, infections - recoveries, recoveries, infections)))
  }
  onsets <- p[["sigma"]] * y[["E"]]
  list(c(-infections, infections - onsets, onsets - recoveries, recoveries, infections))
}

# At the likeliest spread for these means.
log_likelihood <- function(family, y, means) {
  negbin <- function(log_size) sum(dnbinom(y, mu = means, size = exp(log_size), log = TRUE))
  switch(family,
    poisson = sum(dpois(y, means, log = TRUE)),
    negbin = optimize(negbin, c(-5, 15), maximum = TRUE, tol = 1e-7)$objective,
    normal = sum(dnorm(y, means, sqrt(mean((y - means)^2)), log = TRUE))
  )
}

# `data` has time and y. `estimate` has first guesses of two rates, and `pars` the other values.
fit_epidemic <- function(data, estimate, pars, init, scale, family, incidence) {
  seen <- !is.na(data$y)
  deviance <- function(logs) {
    out <- deSolve::ode(
      c(unlist(init), infected = 0), as.numeric(data$time), epidemic_rates,
      c(exp(logs), unlist(pars)),
      rtol = 1e-9, atol = 1e-13
    )
    means <- scale * if (incidence) c(NA, diff(out[, "infected"])) else out[, "I"]
    -2 * log_likelihood(family, data$y[seen], means[seen])
  }
  best <- optim(log(unlist(estimate)), deviance, control = list(reltol = 1e-13))
  n <- sum(seen)
  allowance <- if (family == "poisson") qchisq(0.95, 1) else n * log1p(qf(0.95, 1, n - 2) / (n - 2))
  covariance <- 2 * solve(optimHess(best$par, deviance))

  limit <- function(k, side) {
    reach <- covariance[, k] * sqrt(allowance / covariance[k, k])
    beyond <- function(distance) {
      point <- best$par + side * distance * reach
      other <- function(value) deviance(replace(point, -k, value))
      near <- point[-k] + c(-2, 2) * sqrt(covariance[-k, -k])
      sqrt((optimize(other, near, tol = 1e-6)$objective - best$value) / allowance) - 1
    }
    distance <- uniroot(beyond, c(0.8, 1.2), extendInt = "upX", tol = 1e-5)$root
    exp(best$par[[k]] + side * distance * reach[[k]])
  }

  list(
    estimate = unname(exp(best$par)),
    low = sapply(1:2, limit, side = -1),
    high = sapply(1:2, limit, side = 1),
    log_likelihood = -best$value / 2,
    aic = best$value + 2 * (2 + (family != "poisson"))
  )
}
