# The counts method of docs/fitting.md: Abreu's and Costa's curves fitted to new cases.
# `confirmed` and `deaths` are totals a day apart, from day 0, with NA for a day without a count.

# ---- Reports -------------------------------------------------------------------------------------

# A row for each report: `cases` came after day `start`, up to day `end`. The attributes
# hold the days of corrections and backlogs, and the last day on which there was a report.
as_reports <- function(totals) {
  day <- which(!is.na(totals)) - 1
  total <- totals[day + 1]
  before <- c(NA, head(total, -1))
  after <- c(total[-1], NA)
  slip <- before <= after & (total < before | total > after) & !is.na(before + after)
  day <- reporting_days(day[!slip], total[!slip])
  if (totals[1] == 0) day <- c(-1, day) # so the day before had none either
  cases <- diff(totals[pmax(day, 0) + 1])
  reports <- data.frame(start = head(day, -1), end = day[-1], cases = cases)
  rate <- reports$cases / (reports$end - reports$start)
  towers <- function(i, weeks) {
    others <- setdiff(which(abs(reports$end - reports$end[i]) <= 7 * weeks), i)
    top <- sort(rate[others], decreasing = TRUE)
    length(top) >= 7 * weeks - 2 && rate[i] > 5 * top[weeks] && (weeks == 1 || top[2] <= 2 * top[3])
  }
  backlog <- cases >= 100 & vapply(seq_along(rate), function(i) towers(i, 1) || towers(i, 2), NA)
  used <- reports$cases >= 0 & !backlog
  left_out <- with(reports[!used, ], sequence(end - start, start + 1))
  structure(reports[used, ], left_out = left_out, until = max(day))
}

# Leaves out the days on which the total stood still only because nobody reported.
reporting_days <- function(day, total) {
  moves <- which(diff(total) != 0) + 1
  since <- c(1, head(moves, -1))
  share_of_spell <- (day[moves] - day[moves - 1]) / (day[moves] - day[since])
  batches <- which(share_of_spell^(total[moves] - total[since]) < 1e-3 & total[since] > 0)
  # A first count that stands still may itself be stale, so it goes too.
  silent <- unlist(lapply(batches, function(k) (since[k] + (k > 1)):(moves[k] - 1)))
  kept <- setdiff(seq_along(day), silent)
  last <- max(moves, 1)
  if (any(kept < last)) {
    previous <- max(kept[kept < last])
    span <- day[last] - day[previous]
    waited <- max(day) - day[last]
    unlikely <- (span / (span + waited))^(total[last] - total[previous]) < 1e-6
    if (waited < 7 && (waited < span || unlikely)) kept <- kept[kept <= last]
  }
  day[kept]
}

# ---- The likelihood ------------------------------------------------------------------------------

# A model holds `reports`, `log_daily(x, days)`, the bounds of x, the `groups` of weekdays that share
# a factor, and the `dispersion`. The log factors follow the curve's parameters in x.
new_model <- function(reports, log_daily, lower, upper) {
  spans <- reports$end - reports$start
  list(
    reports = reports, y = reports$cases, spans = spans, log_daily = log_daily,
    days = sequence(spans, reports$start + 1), report_of_day = rep(seq_along(spans), spans),
    lower = lower, upper = upper, groups = rep(0, 7), dispersion = 0
  )
}

rhythm_of <- function(model, x, days) {
  week <- exp(c(0, tail(x, max(model$groups))))[model$groups + 1]
  (week / mean(week))[days %% 7 + 1]
}

means_of <- function(model, x) {
  daily <- exp(pmin(pmax(model$log_daily(x, model$days), -300), 300))
  daily <- daily * rhythm_of(model, x, model$days)
  if (all(model$spans == 1)) daily else as.vector(rowsum(daily, model$report_of_day))
}

variances_of <- function(model, means) means + model$dispersion * means^2 / model$spans

deviance_of <- function(model, means) {
  y <- model$y
  if (model$dispersion == 0) {
    return(sum(poisson()$dev.resids(y, means, 1)))
  }
  size <- model$spans / model$dispersion
  2 * sum(y * log(ifelse(y > 0, y, 1) / means) - (y + size) * (log1p(y / size) - log1p(means / size)))
}

# The best point from `x`. Where `tie` is given, it sets x[index] from the other parameters.
maximise <- function(model, x, index = 0, tie = NULL) {
  free <- setdiff(seq_along(x), index)
  lower <- model$lower[free]
  upper <- model$upper[free]
  whole <- function(u) {
    x[free] <- u
    if (!is.null(tie)) x[index] <- tie(x)
    x
  }
  log_means <- function(u) log(means_of(model, whole(u)))
  last <- NULL
  derivatives <- function(u) {
    if (identical(u, last$u)) {
      return(last)
    }
    here <- log_means(u)
    slopes <- vapply(seq_along(u), function(i) { # away from the nearer bound, to second order
      h <- replace(0 * u, i, if (upper[i] - u[i] < u[i] - lower[i]) -1e-6 else 1e-6)
      (4 * log_means(u + h) - log_means(u + 2 * h) - 3 * here) / (2 * h[i])
    }, here)
    means <- exp(here)
    excess <- model$dispersion / model$spans
    last <<- list(
      u = u,
      gradient = -2 * colSums(slopes * (model$y - means) / (1 + excess * means)),
      hessian = 2 * crossprod(slopes * sqrt(means * (1 + excess * model$y)) / (1 + excess * means))
    )
    last
  }
  objective <- function(u) deviance_of(model, means_of(model, whole(u)))
  gradient <- function(u) derivatives(u)$gradient
  found <- nlminb(
    pmin(pmax(x[free], lower), upper), objective, gradient, function(u) derivatives(u)$hessian,
    lower = lower, upper = upper,
    control = list(rel.tol = 1e-14, sing.tol = 1e-30, x.tol = 1e-11, iter.max = 500, eval.max = 1000)
  )
  list(x = whole(found$par), deviance = found$objective)
}

log_likelihood <- function(y, means, size) {
  sum(lgamma(y + size) - lgamma(size) - size * log1p(means / size) - y * log1p(size / means))
}

likeliest_dispersion <- function(model, means) {
  at <- function(log_dispersion) log_likelihood(model$y, means, model$spans / exp(log_dispersion))
  grid <- seq(log(0.01 / max(means / model$spans)), log(1000), length.out = 60)
  best <- which.max(vapply(grid, at, 0))
  slope <- function(x) at(x + 1e-3) - at(x - 1e-3)
  around <- grid[c(max(best - 1, 1), min(best + 1, 60))]
  if (slope(around[1]) <= 0 || slope(around[2]) >= 0) {
    return(if (best == 1) 0 else exp(grid[best]))
  }
  exp(uniroot(slope, around, tol = 1e-10)$root)
}

# The model at `x`, with the scatter about it and the rise in deviance that an interval allows.
as_fit <- function(model, x) {
  means <- means_of(model, x)
  variances <- variances_of(model, means)
  residuals <- (model$y - means) / sqrt(pmax(variances, 1))
  size <- sum(pmin(variances, 1))
  df <- max(size - length(x), min(length(means) - length(x), 3))
  scale <- sum(residuals^2) / df
  lag_one <- sum(residuals[-1] * head(residuals, -1)) / sum(residuals^2)
  if (scale < 0.5 || lag_one <= 2 / sqrt(size)) lag_one <- 0
  list(
    model = model, x = x, means = means, deviance = deviance_of(model, means),
    size = size, df = df, scale = scale,
    allowance = (1 + lag_one) / (1 - lag_one) * max(scale * qf(0.95, 1, df), qchisq(0.95, 1))
  )
}

with_dispersion <- function(model, x) {
  for (turn in 1:200) {
    x <- maximise(model, x)$x
    dispersion <- likeliest_dispersion(model, means_of(model, x))
    if (abs(dispersion - model$dispersion) <= 1e-6 * dispersion) break
    model$dispersion <- dispersion
  }
  as_fit(model, x)
}

with_any_rhythm <- function(plain) {
  model <- plain$model
  reported <- tabulate(model$reports$end[model$y > 0] %% 7 + 1, 7) >= 2
  factors <- sum(reported) - 1
  if (factors < 1 || plain$size < length(plain$x) + factors + 5) {
    return(plain)
  }
  model$groups <- (cumsum(reported) - reported) %% sum(reported)
  model$lower <- c(model$lower, rep(-12, factors))
  model$upper <- c(model$upper, rep(12, factors))
  trial <- as_fit(model, maximise(model, c(plain$x, rep(0, factors)))$x)
  scale <- if (model$dispersion > 0) trial$scale else max(trial$scale, 1)
  statistic <- (plain$deviance - trial$deviance) / factors / scale
  if (statistic < qf(0.95, factors, trial$df)) plain else with_dispersion(model, trial$x)
}

# `optim` finds the Poisson curve from each row of `starts`, and the search goes on from the best.
fit_model <- function(model, starts) {
  misfit <- function(x) deviance_of(model, means_of(model, pmin(pmax(x, model$lower), model$upper)))
  rough <- lapply(seq_len(nrow(starts)), function(i) optim(starts[i, ], misfit))
  x <- rough[[which.min(vapply(rough, `[[`, 0, "value"))]]$par
  fit <- with_any_rhythm(with_dispersion(model, x))
  if (fit$model$dispersion == 0) {
    return(fit)
  }
  model <- modifyList(fit$model, list(dispersion = 0))
  quasi <- as_fit(model, maximise(model, fit$x)$x)
  at <- function(log_excess) log_likelihood(model$y, quasi$means, quasi$means / exp(log_excess))
  proportional <- optimize(at, c(log(0.01), 20), maximum = TRUE)$objective
  quadratic <- log_likelihood(model$y, fit$means, model$spans / fit$model$dispersion)
  if (proportional > quadratic + 2) quasi else fit
}

# Moves a quantity from `value`, which it has at `x`, until the profile deviance reaches the
# allowance or the quantity its `bound`. `tie(x, value)` is the x[index] that gives it a value.
profile_limit <- function(fit, x, value, step, bound, index, tie = function(x, value) value) {
  excess <- function(value) {
    found <- maximise(fit$model, x, index, function(x) tie(x, value))
    over <- sqrt(max(found$deviance - fit$deviance, 0) / fit$allowance) - 1
    if (over < 1e-6) x <<- found$x
    over
  }
  repeat {
    further <- if (step > 0) min(value + step, bound) else max(value + step, bound)
    if ((over <- excess(further)) > 0) break
    if (further == bound) {
      return(list(x = x, value = bound))
    }
    value <- further
    step <- 2 * step
  }
  if (excess(value) < 0) value <- uniroot(excess, sort(c(value, further)), tol = 1e-9)$root
  excess(value)
  list(x = x, value = value)
}

parameter_limits <- function(fit, index) {
  list(
    profile_limit(fit, fit$x, fit$x[index], -0.01, fit$model$lower[index], index)$x,
    profile_limit(fit, fit$x, fit$x[index], 0.01, fit$model$upper[index], index)$x
  )
}

# The curve's new cases, scaled to join the first count to the last, and the steps left out of it.
fitted_totals <- function(fit, confirmed) {
  days <- seq_along(confirmed) - 1
  rises <- diff(approx(days, confirmed, days)$y)
  fitted <- setdiff(days[-1], attr(fit$model$reports, "left_out"))
  rises[fitted] <- sum(rises[fitted]) * proportions(exp(fit$model$log_daily(fit$x, fitted)))
  confirmed[1] + cumsum(c(0, rises))
}

# ---- Abreu's exponential -------------------------------------------------------------------------

exponential_fit <- function(confirmed) {
  reports <- as_reports(confirmed)
  middle <- mean(reports$end)
  log_daily <- function(x, days) x[1] + x[2] * (days - middle)
  model <- new_model(reports, log_daily, c(-300, -10), c(300, 10))
  fit_model(model, cbind(log(mean(reports$cases)), 0))
}

# The growth rate and R with their 95% limits, and the fitted totals.
growth_by_counts <- function(confirmed, gamma = 0.1) {
  fit <- exponential_fit(confirmed)
  rate <- vapply(c(list(fit$x), parameter_limits(fit, 2)), `[`, 0, 2)
  list(growth_rate = rate, r0 = pmax(1 + rate / gamma, 0), confirmed = fitted_totals(fit, confirmed))
}

# The growth rate and its limits from `glm` or `MASS::glm.nb`, where every report covers one day.
# The code above only says which of the two to call, with which weekdays, and gives the allowance.
growth_by_glm <- function(confirmed) {
  chosen <- exponential_fit(confirmed)
  stopifnot(all(chosen$model$spans == 1))
  reports <- chosen$model$reports
  reports$weekday <- factor(chosen$model$groups[reports$end %% 7 + 1])
  rest <- if (nlevels(reports$weekday) > 1) cases ~ weekday else cases ~ 1
  control <- glm.control(epsilon = 1e-11, maxit = 200)
  family <- quasipoisson()
  if (chosen$model$dispersion > 0) {
    # It warns where rounding error keeps theta from settling to so many digits.
    theta <- suppressWarnings(MASS::glm.nb(update(rest, ~ . + end), reports, control = control))$theta
    family <- MASS::negative.binomial(theta)
  }
  refit <- function(formula, known) {
    suppressWarnings(glm(formula, family, cbind(reports, known), offset = known, control = control))
  }
  environment(rest) <- environment()
  line <- refit(update(rest, ~ . + end), 0)
  rate <- coef(line)[["end"]]
  excess <- function(rate) deviance(refit(rest, rate * reports$end)) - deviance(line) - chosen$allowance
  reach <- sqrt(chosen$allowance * summary(line)$cov.unscaled["end", "end"])
  low <- uniroot(excess, rate - c(reach, 0), extendInt = "downX", tol = 1e-10)$root
  high <- uniroot(excess, rate + c(0, reach), extendInt = "upX", tol = 1e-10)$root
  list(growth_rate = c(rate, low, high))
}

# ---- Costa's logistic ----------------------------------------------------------------------------

EDGE <- 1e-8

# x holds the log of the wave's cases over days 0 to `last`, log a, and the mean over those days of
# the share of the final size. The result has the wave's usual constants, and its cases after `until`.
wave_constants <- function(x, last, until = last) {
  a <- exp(x[2])
  log_of_rise <- function(z) log(-expm1(-z))
  peak <- last * (1 - x[3]) + (log_of_rise(a * last * (1 - x[3])) - log_of_rise(a * last * x[3])) / a
  log_share <- function(from, to) {
    plogis(to, peak, 1 / a, log.p = TRUE) + plogis(from, peak, 1 / a, FALSE, TRUE) +
      log_of_rise(a * (to - from))
  }
  log_size <- x[1] - log_share(0, last)
  list(
    a = a, peak_day = peak, log_b = x[2] - log_size,
    log_u0 = log_size + plogis(0, peak, 1 / a, log.p = TRUE),
    log_to_come = log_size + log_share(until, Inf),
    log_size = log_size, log_share = log_share
  )
}

wave_fit <- function(confirmed) {
  last <- length(confirmed) - 1
  reports <- as_reports(confirmed)
  log_daily <- function(x, days) {
    wave <- wave_constants(x, last)
    wave$log_size + wave$log_share(days - 1, days)
  }
  lower <- c(-50, log(0.01 / last), EDGE)
  model <- new_model(reports, log_daily, lower, c(60, log(10), 1 - EDGE))
  fit_model(model, cbind(log(sum(reports$cases)), log(8 / last), c(0.15, 0.5, 0.85)))
}

# A constant with its limits. `rising` and `falling` are its values, where they are infinite, for a
# wave that never slows or only falls. The profiles start from the `outline`'s most extreme curves.
wave_limits <- function(fit, last, outline, name, rising, falling) {
  constant <- function(x) wave_constants(x, last, attr(fit$model$reports, "until"))[[name]]
  value <- function(x) {
    far <- if (x[3] < 2 * EDGE) rising else if (x[3] > 1 - 2 * EDGE) falling else NA
    if (is.na(far)) constant(x) else far
  }
  index <- if (name == "peak_day") 3 else 1
  tie <- function(x, target) {
    if (index == 1) {
      return(x[1] + (target - constant(x)) * if (name == "log_b") -1 else 1)
    }
    a <- exp(x[2])
    -diff(plogis(c(0, last), target, 1 / a, FALSE, TRUE)) / (a * last)
  }
  limit <- function(sign) {
    x <- outline[[which.max(sign * vapply(outline, value, 0))]]
    if (!is.finite(value(x))) {
      return(value(x))
    }
    profile_limit(fit, x, value(x), sign * 0.02, sign * 1e6, index, tie)$value
  }
  c(value(fit$x), limit(-1), limit(1))
}

# Adds the chance variation of the cases to come to the uncertainty of their expected number.
with_chance <- function(to_come, fit, wave) {
  if (to_come[1] <= 1e-9 || to_come[1] >= 1e12) {
    return(to_come)
  }
  days <- attr(fit$model$reports, "until") + seq_len(150 * 7)
  daily <- exp(fit$model$log_daily(fit$x, days))
  to_come <- to_come * weighted.mean(rhythm_of(fit$model, fit$x, days), daily)
  expected <- to_come[1]
  squares <- min(wave$a * (1 / 2 - expected / exp(wave$log_size) / 3), 1)
  ratio <- max(max(fit$scale, 1) * (1 + fit$model$dispersion * expected * squares), 1 + 1e-6)
  counted <- qnbinom(c(0.025, 0.975), size = expected / (ratio - 1), mu = expected)
  widths <- sqrt((log1p(to_come[-1]) - log1p(expected))^2 + (log1p(counted) - log1p(expected))^2)
  pmax(c(expected, expm1(log1p(expected) + c(-1, 1) * widths)), 0)
}

# Equation 4, with the k0 that gives as many deaths as were counted.
wave_deaths <- function(x, last, deaths, decay) {
  wave <- wave_constants(x, last)
  if (is.null(decay)) decay <- wave$a / 2
  log_rate <- function(t) plogis(t, wave$peak_day, 1 / wave$a, log.p = TRUE) - decay * t
  top <- max(log_rate(0:last))
  on_day <- function(day) integrate(function(t) exp(log_rate(t) - top), day - 1, day, abs.tol = 0)$value
  totals <- cumsum(c(0, vapply(seq_len(last), on_day, 0)))
  ends <- range(which(!is.na(deaths)))
  factor <- max(diff(deaths[ends]), 0) / diff(totals[ends])
  totals <- deaths[ends[1]] + factor * (totals - totals[ends[1]])
  list(k0 = factor * exp(-top - wave$log_size), deaths = replace(totals, seq_len(ends[1] - 1), NA))
}

# The constants with their 95% limits, and the fitted totals. The start is always free.
logistic_by_counts <- function(confirmed, deaths = NULL, decay = NULL, free_start = TRUE) {
  last <- length(confirmed) - 1
  fit <- wave_fit(confirmed)
  outline <- c(parameter_limits(fit, 2), parameter_limits(fit, 3))
  limits <- function(...) wave_limits(fit, last, outline, ...)
  to_come <- with_chance(exp(limits("log_to_come", Inf, NA)), fit, wave_constants(fit$x, last))
  only_falls <- fit$x[3] > 1 - 2 * EDGE
  result <- list(
    a = exp(c(fit$x[2], outline[[1]][2], outline[[2]][2])),
    b = if (only_falls) rep(NA_real_, 3) else exp(limits("log_b", -Inf, -Inf)),
    inverse_u0 = if (only_falls) rep(NA_real_, 3) else exp(-limits("log_u0", NA, Inf)),
    inverse_to_come = 1 / (1 + to_come),
    inverse_peak_day = 1 / (1 + pmax(limits("peak_day", Inf, -Inf), 0)),
    confirmed = fitted_totals(fit, confirmed)
  )
  if (!is.null(deaths)) {
    result <- c(result, wave_deaths(fit$x, last, deaths, decay))
    if (only_falls) result$k0 <- NA_real_
  }
  result
}
