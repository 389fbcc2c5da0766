# Bezerra, Louredo, Batista and Silva, "Um modelo epidemiologico aplicado a disseminacao da
# COVID-19", written from the paper's equations. Needs deSolve.

# Equation 2.2 for many copies of the model at once. y holds every S, then every I, R and M,
# counted in units of which the first population has p$size.
sirm_derivatives <- function(t, y, p) {
  y <- matrix(y, ncol = 4)
  S <- y[, 1]; I <- y[, 2]; R <- y[, 3]
  infections <- p$kappa * S * I / p$size
  list(c(
    p$nu * (S + I + R) - p$mu * S - infections,
    infections - (p$mu + p$rho + p$lam) * I,
    p$rho * I - p$mu * R,
    p$lam * I
  ))
}

# Constant rates, on shares of the first population.
sirm <- function(pars, init, time) {
  y <- unlist(init)[c("S", "I", "R", "M")]
  p <- c(as.list(pars), size = 1)
  as.data.frame(deSolve::ode(y, time, sirm_derivatives, p, rtol = 1e-10, atol = 1e-18))
}

# Equation 3.1.
sirm_vital_rates <- function(births, deaths) {
  list(nu = (1 + births)^(1 / 365) - 1, mu = 1 - (1 - deaths)^(1 / 365))
}

# Section 3.2, adding up the columns of Table 1 instead of using the closed forms.
sirm_infection_course <- function(lethality, tau = 14) {
  q <- tau / (1 + tau)
  s <- lethality * (1 - q)
  p <- 1 - q - s
  n <- 0:ceiling(50 * (1 + tau))
  n_rho <- sum(n * p * q^n)
  n_lam <- sum(n * s * q^n)
  n_bar <- n_rho + n_lam
  list(q = q, p = p, s = s, n_rho = n_rho, n_lam = n_lam,
       rho = n_rho / (n_bar * tau), lam = n_lam / (n_bar * tau))
}

# Persons by [day, copy, state] under daily rates given as [day, copy]. A row of rates holds
# until the next day, and the solver is started again wherever any of them changes.
sirm_copies <- function(kappa, lethality, init, population, tau, nu, mu) {
  days <- nrow(kappa)
  copies <- ncol(kappa)
  y <- matrix(rep(unlist(init)[c("S", "I", "R", "M")], each = copies), days, 4 * copies, TRUE)
  rates <- cbind(kappa, lethality)
  from <- 1
  while (from < days) {
    to <- from + 1
    while (to < days && all(rates[to, ] == rates[from, ])) to <- to + 1
    p <- list(kappa = kappa[from, ], rho = (1 - lethality[from, ]) / tau,
              lam = lethality[from, ] / tau, nu = nu, mu = mu, size = population)
    infected <- max(y[from, copies + 1], 1e-90)
    y[from:to, ] <- deSolve::ode(y[from, ], 0:(to - from), sirm_derivatives, p,
                                 rtol = 1e-11, atol = 1e-11 * infected)[, -1]
    from <- to
  }
  array(y, c(days, copies, 4))
}

# Equations 2.2 and 3.7 under daily rates, in persons.
sirm_solve <- function(kappa, lethality, init, population, tau = 14, nu = 0, mu = 0) {
  lethality <- rep_len(lethality, length(kappa))
  y <- matrix(sirm_copies(cbind(kappa), cbind(lethality), init, population, tau, nu, mu), ncol = 4)
  data.frame(
    confirmed = y[, 2] + y[, 3] + y[, 4], deaths = y[, 4],
    kappa = kappa, r_t = kappa * y[, 1] / population * tau / (1 + mu * tau),
    susceptible = y[, 1], active = y[, 2], recovered = y[, 3], lethality = lethality
  )
}

sirm_without_gaps <- function(counts) {
  seen <- which(!is.na(counts))
  if (length(seen) == 1) return(rep(counts[seen], length(counts)))
  approx(seen, counts[seen], seq_along(counts), rule = 2)$y
}

# Sections 3.4 to 3.6, from daily totals without gaps. The variant "original" is the text;
# "corrected" is how the paper's results were computed.
sirm_stages <- function(confirmed, deaths, population, cap, tau = 14, mu = 0, lethality = NULL,
                        variant = "corrected") {
  n <- length(confirmed)
  q <- tau / (1 + tau)
  printed <- variant == "original"
  new <- c(if (printed) confirmed[1] else 0, diff(confirmed))
  active <- vapply(1:n, function(k) sum(q^((k - 1):0 + !printed) * new[1:k]), 0)

  windows <- vapply(1:n, function(k) {
    first <- if (k + 6 <= n) k else max(k - 6, 1)
    active[first + 0:6]
  }, numeric(7))
  slope <- unname(coef(lm(windows ~ seq_len(7)))[2, ])
  level <- if (printed) active else colMeans(windows)
  S <- (population - confirmed) / population
  kappa <- ifelse(level > 1e-6, pmin(pmax((slope / level + mu + 1 / tau) / S, 0), cap), 0)

  yesterday <- c(0, active[-n])
  if (is.null(lethality)) {
    s <- ifelse(yesterday > 1e-6, c(0, diff(deaths)) / yesterday, 0)
    lethality <- pmin(pmax(s / (1 - q), 0), 1)
  }
  leaving <- (1 - q) * yesterday
  data.frame(
    active = active, recovered = cumsum(leaving * (1 - lethality)),
    dead = cumsum(leaving * lethality), slope = slope, kappa = kappa, lethality = lethality,
    r_t = kappa * S * tau / (1 + mu * tau)
  )
}

# The whole chain, from totals that may hold NA to the solved model.
sirm_published <- function(confirmed, deaths, population, cap, tau = 14, nu = 0, mu = 0,
                           active = NULL, lethality = NULL, variant = "corrected") {
  confirmed <- sirm_without_gaps(confirmed)
  if (all(is.na(deaths))) deaths <- 0 * confirmed
  first <- which(!is.na(deaths))[1]
  early <- seq_len(first - 1)
  deaths[early] <- deaths[first] * pmin(confirmed[early] / max(confirmed[first], 1), 1)
  deaths <- sirm_without_gaps(deaths)

  if (is.null(active) && variant == "original") {
    init <- c(S = population, I = 1, R = 0, M = 0)
  } else {
    alive <- confirmed[1] - deaths[1]
    if (is.null(active)) active <- max(alive, 1)
    init <- c(I = active, R = max(alive - active, 0), M = deaths[1])
    init["S"] <- max(population - sum(init), 0)
  }
  stages <- sirm_stages(confirmed, deaths, population, cap, tau, mu, lethality, variant)
  series <- sirm_solve(stages$kappa, stages$lethality, init, population, tau, nu, mu)
  list(stages = stages, series = series)
}

# The calibrated method is not the paper's. It has a rate for each week: column 1 of `weekly` is
# kappa and answers for the cases, column 2 is the lethality and answers for the deaths.
sirm_week <- function(days) pmin((seq_len(days) - 1) %/% 7 + 1, (days - 1) %/% 7)

# The residuals of `counts`, and their derivatives by weekly[, column] from nudged copies.
sirm_linearise <- function(counts, column, weekly, model) {
  days <- length(counts)
  weeks <- nrow(weekly)
  nudge <- 1e-7
  rates <- lapply(1:2, function(j) {
    weekly[, j] + cbind(0, diag(weeks)) * if (j == column) nudge else 0
  })
  daily <- lapply(rates, function(rate) rate[sirm_week(days), , drop = FALSE])
  y <- do.call(sirm_copies, c(daily, model))
  total <- if (column == 1) y[, , 2] + y[, , 3] + y[, , 4] else y[, , 4]

  new <- abs(c(0, diff(sirm_without_gaps(counts))))
  error <- vapply(1:days, function(k) sqrt(1 + sum(new[max(k - 7, 1):min(k + 7, days)])), 0)
  jumps <- rates[[column]][-1, , drop = FALSE] - rates[[column]][-weeks, , drop = FALSE]
  all <- rbind(((total - counts) / error)[!is.na(counts), , drop = FALSE],
               jumps / c(0.1, 0.5)[column])
  list(residuals = all[, 1], jacobian = (all[, -1, drop = FALSE] - all[, 1]) / nudge)
}

# The move between `low` and `high` that minimises |residuals + jacobian %*% move|, by the
# active-set method of Stark and Parker, "Bounded-variable least-squares".
sirm_best_move <- function(residuals, jacobian, low, high) {
  move <- 0 * low
  free <- low < 0 & high > 0
  for (round in seq_len(10 * length(move))) {
    left <- drop(residuals + jacobian %*% move)
    step <- 0 * move
    if (any(free)) step[free] <- -qr.coef(qr(jacobian[, free, drop = FALSE], LAPACK = TRUE), left)
    wall <- ifelse(step < 0, low, high)
    room <- ifelse(step == 0, Inf, (wall - move) / step)
    move <- move + min(room, 1) * step
    if (min(room) < 1) {
      hit <- which.min(room)
      move[hit] <- wall[hit]
      free[hit] <- FALSE
      next
    }
    downhill <- -drop(crossprod(jacobian, residuals + jacobian %*% move))
    inward <- ifelse(free, 0, ifelse(move <= low, downhill, -downhill))
    if (max(inward) <= 0) break
    free[which.max(inward)] <- TRUE
  }
  move
}

# A Gauss-Newton step for one column: the misfit now, the move, and the misfit that it promises.
sirm_step <- function(counts, column, weekly, model) {
  at <- sirm_linearise(counts, column, weekly, model)
  rate <- weekly[, column]
  move <- sirm_best_move(at$residuals, at$jacobian, -rate, c(10, 1)[column] - rate)
  list(misfit = sum(at$residuals^2), move = move,
       least = sum((at$residuals + at$jacobian %*% move)^2))
}

# Judges someone else's daily rates against `counts`, a list of confirmed and perhaps deaths:
# the solution under them, their misfit, and the least misfit that R can find from there.
sirm_judge <- function(counts, kappa, lethality, init, population, tau = 14, nu = 0, mu = 0) {
  model <- list(init = init, population = population, tau = tau, nu = nu, mu = mu)
  week <- sirm_week(length(kappa))
  weekly <- cbind(kappa, lethality)[!duplicated(week), , drop = FALSE]
  steps <- Map(function(x, column) sirm_step(x, column, weekly, model), counts, seq_along(counts))
  list(
    series = do.call(sirm_solve, c(list(unname(weekly[week, 1]), unname(weekly[week, 2])), model)),
    misfit = lapply(steps, `[[`, "misfit"),
    least = lapply(steps, `[[`, "least")
  )
}

# The calibrated method from scratch. Its first guesses serve for a few months of counts but not
# for years.
sirm_calibrate <- function(counts, init, population, tau = 14, nu = 0, mu = 0) {
  model <- list(init = init, population = population, tau = tau, nu = nu, mu = mu)
  best <- sirm_descend(counts, 1 / tau, model)
  if (is.null(best)) stop("the weekly rates did not settle")
  # With next to nobody ill, the rates barely change the misfit, so it may have several minima.
  # Start again from no contagion and from growth as far as the counts go, and keep the best fit.
  if (min(best$series$active) < 2) {
    first <- unlist(init)
    rise <- diff(range(counts$confirmed, na.rm = TRUE))
    growth <- log1p(rise / first[["I"]]) / length(counts$confirmed)
    for (kappa in c(0, (growth + mu + 1 / tau) * population / first[["S"]])) {
      other <- sirm_descend(counts, kappa, model)
      if (!is.null(other) && other$misfit < best$misfit * (1 - 1e-6)) best <- other
    }
  }
  best$series
}

# Gauss-Newton from one constant kappa: the solution, and its cases' misfit; NULL if unsettled.
sirm_descend <- function(counts, kappa, model) {
  week <- sirm_week(length(counts$confirmed))
  weekly <- matrix(c(kappa, 0), max(week), 2, byrow = TRUE)
  for (iteration in 1:200) {
    before <- weekly
    for (column in seq_along(counts)) {
      step <- sirm_step(counts[[column]], column, weekly, model)
      if (step$misfit - step$least < 1e-10 * (1 + step$misfit)) next
      for (share in 0.5^(0:20) * min(1, 0.2 / max(abs(step$move)))) {
        trial <- weekly
        trial[, column] <- pmax(weekly[, column] + share * step$move, 0)
        if (sum(sirm_linearise(counts[[column]], column, trial, model)$residuals^2) < step$misfit) {
          weekly <- trial
          break
        }
      }
    }
    if (identical(weekly, before)) {
      return(list(
        series = do.call(sirm_solve, c(list(weekly[week, 1], weekly[week, 2]), model)),
        misfit = sum(sirm_linearise(counts$confirmed, 1, weekly, model)$residuals^2)
      ))
    }
  }
  NULL
}
