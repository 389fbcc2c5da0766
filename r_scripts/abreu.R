# Abreu, Modelagem matemática da Covid-19 usando SIR. Equation numbers are the paper's.

# Section 4.1: each quantity with its 95% limits, and the fitted curve, from cumulative counts
# a day apart. NA marks a day without a count.
fit_growth <- function(confirmed, gamma = 0.1) {
  days <- seq_along(confirmed)
  line <- lm(log(confirmed) ~ days, subset = confirmed > 0) # (15)
  limits <- unname(cbind(coef(line), confint(line)))
  rate <- limits[2, ]
  beta <- pmax(rate + gamma, 0)
  r0 <- beta / gamma
  list(
    a = exp(limits[1, ]),
    growth_rate = rate,
    doubling_time = ifelse(rate > 0, log(2) / rate, Inf)[c(1, 3, 2)],
    beta = beta,
    r0 = r0,
    vaccination_threshold = pmax(1 - 1 / r0, 0), # (13)
    r_squared = c(summary(line)$r.squared, NA, NA),
    confirmed = as.vector(exp(predict(line, data.frame(days))))
  )
}

# What section 2.2 derives from a growth rate, for shares S and R of the population on day t.
derived_quantities <- function(growth_rate, gamma, S, R, I0, t) {
  beta <- growth_rate + gamma
  r0 <- beta / gamma # (9)
  list(
    beta = beta,
    r0 = r0,
    effective = S * r0, # (12)
    vaccination_threshold = max(1 - 1 / r0, 0), # (13)
    susceptible = S * exp(-r0 * R), # (11)
    infectious = I0 * exp((beta - gamma) * t), # (7)
    doubling_time = if (growth_rate > 0) log(2) / growth_rate else Inf
  )
}
