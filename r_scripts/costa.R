# Costa, Modelo matemático para previsão da curva epidemiológica de COVID-19 no Brasil.
# Equation numbers are the paper's. k(t) is k0 * exp(-decay * t) throughout.

# Equations 5 and 6 as printed: they need b > 0, u0 < a / b and a modest a * t.
printed_curves <- function(t, a, b, u0, k0, v0) {
  ratio <- sqrt(b * u0) / sqrt(a - b * u0)
  angle <- atan(ratio * exp(a * t / 2)) - atan(ratio)
  data.frame(
    time = t,
    cases = a * u0 * exp(a * t) / (a + b * u0 * (exp(a * t) - 1)), # (5)
    deaths = 2 * k0 * sqrt(u0) / sqrt(b * (a - b * u0)) * angle + v0 # (6)
  )
}

# Equations 2 and 4, integrated from t[1] = 0.
integrated_curves <- function(t, a, b, u0, k0, v0, decay = a / 2) {
  rates <- function(t, state, parameters) {
    u <- state[["cases"]]
    du <- u * (a - b * u) # (2)
    dv <- k0 * exp(-decay * t) * u # (4)
    list(c(du, dv), daily_cases = du, daily_deaths = dv)
  }
  start <- c(cases = u0, deaths = v0)
  atol <- 1e-14 * min(u0, 1) # a fitted u0 can be a tiny fraction of a case
  as.data.frame(deSolve::ode(start, t, rates, NULL, rtol = 1e-13, atol = atol, maxsteps = 1e5))
}

# The peaks by search and the limits by quadrature, for 0 < u0 < a / b and decay > 0.
landmarks <- function(a, b, u0, k0, v0, decay = a / 2) {
  u <- function(t) a / b * plogis(a * t + qlogis(b * u0 / a))
  du <- function(t) u(t) * (a - b * u(t))
  dv <- function(t) k0 * exp(-decay * t) * u(t)
  top <- function(slope) {
    if (slope(0) <= 0) 0 else uniroot(slope, c(0, 1), extendInt = "downX", tol = 1e-12)$root
  }
  cases_day <- top(function(t) a - 2 * b * u(t))
  deaths_day <- top(function(t) a - b * u(t) - decay)
  area <- function(from, to) integrate(dv, from, to, rel.tol = 1e-11, abs.tol = 0)$value
  level <- cases_day + 40 / a
  list(
    peak_cases = c(cases_day, du(cases_day)),
    peak_deaths = c(deaths_day, dv(deaths_day)),
    final_cases = u(Inf),
    final_deaths = v0 + area(0, cases_day) + area(cases_day, level) + dv(level) / decay
  )
}

# Least squares for equation 5, from R's own starting values. `days` start at 0.
# Each row of the result is a constant's estimate and standard error.
nls_cases <- function(days, confirmed, free_start) {
  # Counts are in units of the largest, and u0 on a log scale, to keep the constants of like size.
  unit <- max(confirmed)
  y <- confirmed / unit
  log_u0 <- log(y[1])
  free <- c("a", "b", if (free_start) "log_u0")
  equation <- quote(a / (b + (a * exp(-log_u0) - b) * exp(-a * days))) # (5)
  with_gradient <- deriv(equation, free, function.arg = c("days", "a", "b", "log_u0"))
  misfit <- function(start) sum((y - eval(equation, as.list(start), environment(misfit)))^2)

  grid <- expand.grid(
    a = exp(seq(log(-0.1 * log_u0 / max(days)), log(2), length.out = 24)),
    b = c(0.05, 0.5, 0.9, 1.2),
    log_u0 = c(log_u0, if (free_start) c(-20, -8, -3))
  )
  grid$b <- grid$a * grid$b
  starts <- grid[order(apply(grid, 1, misfit))[1:4], free]
  model <- y ~ with_gradient(days, a, b, log_u0)
  search <- function(start) {
    control <- list(maxiter = 1000, eval.max = 2000, warnOnly = TRUE)
    lower <- c(1e-12, 0, -300)[seq_along(free)]
    suppressWarnings(nls(model, start = start, algorithm = "port", lower = lower, control = control))
  }
  fits <- lapply(1:4, function(i) try(search(starts[i, ]), silent = TRUE))
  fits <- Filter(function(fit) inherits(fit, "nls"), fits)
  if (!length(fits)) stop("nls found no fit from any starting point")
  fit <- fits[[which.min(vapply(fits, deviance, 0))]]

  # "port" can stop short in a flat valley; Gauss-Newton goes on from there, away from the bound.
  control <- list(tol = 1e-9, maxiter = 200, warnOnly = TRUE)
  closer <- try(suppressWarnings(nls(model, start = coef(fit), control = control)), silent = TRUE)
  if (inherits(closer, "nls") && coef(closer)[["b"]] > 0) fit <- closer

  estimate <- as.list(coef(fit))
  to_persons <- c(1, 1 / unit, 1)[seq_along(free)]
  list(
    a = estimate$a,
    b = estimate$b / unit,
    u0 = if (free_start) exp(estimate$log_u0) * unit else confirmed[1],
    covariance = vcov(fit) * outer(to_persons, to_persons),
    df = df.residual(fit)
  )
}

# The constants with their 95% intervals, and the fitted curves, from counts a day apart.
# NA marks a day without a count.
fit_logistic <- function(confirmed, deaths = NULL, decay = NULL, free_start = FALSE) {
  days <- seq_along(confirmed) - 1
  fit <- nls_cases(days[!is.na(confirmed)], confirmed[!is.na(confirmed)], free_start)
  limits <- function(value, error, df) pmax(value + c(0, -1, 1) * qt(0.975, df) * error, 0)
  by_delta_method <- function(quantity) {
    at <- list(a = fit$a, b = fit$b, log_u0 = log(fit$u0))
    value <- eval(deriv(quantity, colnames(fit$covariance)), at)
    gradient <- attr(value, "gradient")
    limits(as.vector(value), sqrt(sum(gradient %*% fit$covariance * gradient)), fit$df)
  }
  result <- list(
    a = by_delta_method(quote(a)),
    b = by_delta_method(quote(b)),
    u0 = if (free_start) by_delta_method(quote(exp(log_u0))) else c(fit$u0, NA, NA),
    inverse_final_cases = by_delta_method(quote(b / a)),
    peak_day = if (fit$b == 0) {
      c(Inf, NA, NA)
    } else if (fit$u0 >= fit$a / fit$b / 2) {
      c(0, NA, NA)
    } else {
      by_delta_method(quote(log(a / b / exp(log_u0) - 1) / a))
    }
  )
  if (is.null(decay)) decay <- fit$a / 2
  per_k0 <- integrated_curves(days, fit$a, fit$b, fit$u0, k0 = 1, v0 = 0, decay = decay)
  result$confirmed <- per_k0$cases
  if (!is.null(deaths)) {
    first <- which(!is.na(deaths))[1]
    counts <- data.frame(rise = deaths - deaths[first], x = per_k0$deaths - per_k0$deaths[first])
    line <- nls(rise ~ k0 * x, counts, start = list(k0 = 0), control = list(scaleOffset = 1))
    result$k0 <- limits(coef(line)[["k0"]], sqrt(vcov(line)[1, 1]), df.residual(line))
    result$deaths <- ifelse(seq_along(days) < first, NA, deaths[first] + result$k0[1] * counts$x)
  }
  result
}
