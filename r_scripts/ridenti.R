# Ridenti, "Modelagem Epidemiológica do COVID-19: Modelo SIR/SEIR 0D e 2D" (version 2.0, 2020).
# Numbers in brackets are the report's equations. Persons, days and kilometres.
# Each model is written out on its own, so that reducing one to another tests both.

# Any of the models, by the name it has in Python.
ridenti <- function(model, ...) {
  switch(model,
         SIRVital = ridenti_sir, SEIRVital = ridenti_seir,
         SIRGrid = ridenti_sir_grid, SEIRGrid = ridenti_seir_grid,
         SEIRRegions = ridenti_regions, SEIRAges = ridenti_ages,
         SEIRRegionsAges = ridenti_regions_ages,
         stop("no such model: ", model))(...)
}

# ---- One population ---------------------------------------------------------------------------

ridenti_sir <- function(pars, init, time) {
  rates <- function(t, y, p) {
    N <- sum(y)                                                           # (5)
    new <- p$beta * y[["S"]] / N * y[["I"]]
    list(c(p$Lambda * N - p$mu_eq * y[["S"]] - new,                       # (1)
           new - (p$mu_eq + p$mu_cov + p$gamma) * y[["I"]],               # (2)
           p$gamma * y[["I"]] - p$mu_eq * y[["R"]]))                      # (3)
  }
  as.data.frame(ridenti_ode(unlist(init)[c("S", "I", "R")], time, rates, as.list(pars),
                            method = "lsoda", rtol = 1e-12, atol = 1e-22))
}

ridenti_seir <- function(pars, init, time, variant = "corrected") {
  rates <- function(t, y, p) {
    N <- sum(y)                                                           # (11)
    new <- p$beta * y[["S"]] / N * y[["I"]]
    births <- switch(variant, corrected = p$Lambda * N, original = p$Lambda)
    list(c(births - p$mu_eq * y[["S"]] - new,                             # (6)
           new - (p$mu_eq + p$a) * y[["E"]],                              # (7)
           p$a * y[["E"]] - (p$mu_eq + p$mu_cov + p$gamma) * y[["I"]],    # (8)
           p$gamma * y[["I"]] - p$mu_eq * y[["R"]]))                      # (9)
  }
  as.data.frame(ridenti_ode(unlist(init)[c("S", "E", "I", "R")], time, rates, as.list(pars),
                            method = "lsoda", rtol = 1e-12, atol = 1e-22))
}

# ---- Equal-area cells -------------------------------------------------------------------------
# Solved in densities, as the report does, and returned in persons (19). `density` is a matrix
# with NA outside the territory; a parameter is a number or a matrix like it. Cells count by rows.

ridenti_sir_grid <- function(pars, init, time, density, kernel = "exponential", flows = NULL,
                             output = "total", ...) {
  rates <- function(t, u, p) {
    u <- matrix(u, ncol = 3)
    s <- u[, 1]; y <- u[, 2]; r <- u[, 3]
    n <- s + y + r                                                        # (18)
    new <- p$beta * s * y * ridenti_inverse(n)
    list(c(p$flux(u) / p$area) + c(p$Lambda * n - p$mu_eq * s - new,      # (14)
                                   new - (p$mu_eq + p$mu_cov + p$gamma) * y,  # (15)
                                   p$gamma * y - p$mu_eq * r))            # (16)
  }
  ridenti_grid(rates, c("S", "I", "R"), pars, init, time, density, kernel, flows, output, ...)
}

ridenti_seir_grid <- function(pars, init, time, density, kernel = "exponential", flows = NULL,
                              output = "total", ...) {
  rates <- function(t, u, p) {
    u <- matrix(u, ncol = 4)
    s <- u[, 1]; e <- u[, 2]; y <- u[, 3]; r <- u[, 4]
    n <- s + e + y + r                                                    # (25)
    new <- p$beta * s * y * ridenti_inverse(n)
    list(c(p$flux(u) / p$area) + c(p$Lambda * n - p$mu_eq * s - new,      # (20)
                                   new - (p$mu_eq + p$a) * e,             # (21)
                                   p$a * e - (p$mu_eq + p$mu_cov + p$gamma) * y,  # (22)
                                   p$gamma * y - p$mu_eq * r))            # (23)
  }
  ridenti_grid(rates, c("S", "E", "I", "R"), pars, init, time, density, kernel, flows, output, ...)
}

ridenti_grid <- function(rates, classes, pars, init, time, density, kernel, flows, output,
                         atol = 1e-12, ...) {
  inside <- which(!is.na(t(density)))
  by_cell <- function(x) if (is.matrix(x)) t(x)[inside] else x
  p <- lapply(pars, by_cell)
  n <- by_cell(density)
  centres <- sqrt(p$area) * cbind(by_cell(row(density)), by_cell(col(density)))
  p$flux <- ridenti_flux(p, as.matrix(dist(centres)), n, kernel, flows)
  start <- ridenti_start(lapply(init, by_cell), n * p$area, classes) / p$area
  out <- ridenti_ode(start, time, rates, p, atol = atol / p$area, ...)    # atol is in persons
  out[, -1] <- p$area * out[, -1]                                         # (19)
  ridenti_table(out, classes, length(n), 1, output)
}

# ---- Regions and ages -------------------------------------------------------------------------
# `regions` has population, latitude and longitude. `ages` has a column for each age group, named
# by its years, and one row, or a row for each region, or a row for each state (column `place`).
# `contacts` has a row and a column for each of its own groups. A parameter is a number, a vector
# along the model's one axis, or a regions x ages matrix.

ridenti_regions <- function(pars, init, time, regions, kernel = "exponential", flows = NULL,
                            output = "total", ...) {
  rates <- function(t, y, p) {
    X <- matrix(y, ncol = 4)
    S <- X[, 1]; E <- X[, 2]; I <- X[, 3]; R <- X[, 4]
    N <- S + E + I + R                                                    # (34)
    new <- p$beta * S * I * ridenti_inverse(N)
    list(c(flux(X)) + c(p$Lambda * N - p$mu_eq * S - new,                 # (29)
                        new - (p$mu_eq + p$a) * E,                        # (30)
                        p$a * E - (p$mu_eq + p$mu_cov + p$gamma) * I,     # (31)
                        p$gamma * I - p$mu_eq * R))                       # (32)
  }
  classes <- c("S", "E", "I", "R")
  flux <- ridenti_flux(pars, ridenti_distances(regions), regions$population, kernel, flows)
  out <- ridenti_ode(ridenti_start(init, regions$population, classes), time, rates, pars, ...)
  ridenti_table(out, classes, nrow(regions), 1, output)
}

ridenti_ages <- function(pars, init, time, ages, contacts = NULL, output = "total",
                         variant = "corrected", ...) {
  persons <- unlist(ages)
  Q <- length(persons)
  beta <- pars$beta * ridenti_mixing(contacts, persons)
  rates <- function(t, y, p) {
    X <- matrix(y, ncol = 4)
    S <- X[, 1]; E <- X[, 2]; I <- X[, 3]; R <- X[, 4]
    N <- S + E + I + R                                                    # (46)
    new <- S * drop(beta %*% I) / sum(N)
    born <- switch(variant, corrected = sum(p$Lambda * N), original = (p$Lambda * N)[1])
    list(c(c(born, numeric(Q - 1)) - p$mu_eq * S - new,                   # (41)
           new - (p$mu_eq + p$a) * E,                                     # (42)
           p$a * E - (p$mu_eq + p$mu_cov + p$gamma) * I,                  # (43)
           p$gamma * I - p$mu_eq * R))                                    # (44)
  }
  classes <- c("S", "E", "I", "R")
  out <- ridenti_ode(ridenti_start(init, persons, classes), time, rates, pars, ...)
  ridenti_table(out, classes, 1, Q, output)
}

# pars$beta may also be the report's full array, indexed [region, who is infected, by whom].
ridenti_regions_ages <- function(pars, init, time, regions, ages, contacts = NULL,
                                 kernel = "exponential", flows = NULL, output = "total",
                                 variant = "corrected", ...) {
  M <- nrow(regions)
  rows <- if (nrow(ages) == 1) rep(1, M) else if (is.null(ages$place)) seq_len(M) else
    match(regions$state, ages$place)
  counts <- as.matrix(ages[rows, names(ages) != "place", drop = FALSE])
  persons <- regions$population * counts / rowSums(counts)
  Q <- ncol(persons)
  mixing <- t(ridenti_mixing(contacts, colSums(persons)))
  exposure <- if (length(dim(pars$beta)) == 3) {
    function(I) rowSums(pars$beta * c(I[, rep(seq_len(Q), each = Q)]), dims = 2)
  } else {
    function(I) pars$beta * (I %*% mixing)
  }
  flux <- ridenti_flux(pars, ridenti_distances(regions), regions$population, kernel, flows)
  k <- seq_len(Q)
  rates <- function(t, y, p) {
    X <- matrix(y, nrow = M)
    S <- X[, k, drop = FALSE]; E <- X[, Q + k, drop = FALSE]
    I <- X[, 2 * Q + k, drop = FALSE]; R <- X[, 3 * Q + k, drop = FALSE]
    N <- S + E + I + R                                                    # (40)
    new <- S * ridenti_inverse(rowSums(N)) * exposure(I)
    born <- switch(variant, corrected = rowSums(p$Lambda * N), original = (p$Lambda * N)[, 1])
    dS <- -p$mu_eq * S - new                                              # (35)
    dS[, 1] <- dS[, 1] + born
    list(c(flux(X)) + c(dS,
                        new - (p$mu_eq + p$a) * E,                        # (36)
                        p$a * E - (p$mu_eq + p$mu_cov + p$gamma) * I,     # (37)
                        p$gamma * I - p$mu_eq * R))                       # (38)
  }
  classes <- c("S", "E", "I", "R")
  out <- ridenti_ode(ridenti_start(init, persons, classes), time, rates, pars, ...)
  ridenti_table(out, classes, M, Q, output)
}

# ---- Movement ---------------------------------------------------------------------------------

# Great-circle distances, from the chord between two points of the unit sphere.
ridenti_distances <- function(regions) {
  lat <- regions$latitude * pi / 180
  lon <- regions$longitude * pi / 180
  chord <- as.matrix(dist(cbind(cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat))))
  2 * 6371 * asin(pmin(chord / 2, 1))
}

# The net flux as a function of a matrix with a row for each place. `flows` gives persons a day
# from the row's place to the column's; otherwise xi and the kernel do.
ridenti_flux <- function(p, d, size, kernel, flows) {
  if (length(size) == 1) return(function(X) 0 * X)
  if (is.null(flows)) {
    log_f <- switch(kernel,
                    exponential = -d / p$scale,
                    gaussian = -(d / p$scale)^2 / 2,
                    power = -p$exponent * log(1 + d / p$scale),
                    gravity = log(size) - p$exponent * log(1 + d / p$scale))
    diag(log_f) <- -Inf
    f <- exp(sweep(log_f, 2, pmax(apply(log_f, 2, max), -1e300)))
    xi <- c(p$xi) * (colSums(f) > 0)
  } else {
    f <- t(as.matrix(flows))
    diag(f) <- 0
    xi <- colSums(f) * ridenti_inverse(size)
  }
  f <- sweep(f, 2, ridenti_inverse(colSums(f)), "*")                      # (28)
  function(X) {
    leaving <- xi * X                                                     # (26)
    f %*% leaving - leaving                                               # (27)
  }
}

# ---- Contacts ---------------------------------------------------------------------------------

# beta[k, j] / beta. A contact group that holds several of the population's groups lends them its
# row, and shares its column among them by their sizes.
ridenti_mixing <- function(contacts, persons) {
  if (is.null(contacts)) return(matrix(1, length(persons), length(persons)))
  youngest <- function(labels) as.numeric(sub("[^0-9].*", "", labels))
  group <- findInterval(youngest(names(persons)), youngest(colnames(contacts)))
  C <- as.matrix(contacts)[group, group, drop = FALSE]
  C <- sweep(C, 2, persons / ave(persons, group, FUN = sum), "*")
  sweep(C, 2, sum(persons) / persons, "*") / max(Mod(eigen(C, only.values = TRUE)$values))
}

# ---- Solving ----------------------------------------------------------------------------------

# 1 / x, and 0 for an empty place.
ridenti_inverse <- function(x) ifelse(x > 0, 1 / x, 0)

# The state vector, class by class. A single number goes to the largest place, in proportion to
# its age groups; whoever is in no other class is susceptible.
ridenti_start <- function(init, persons, classes) {
  by_place <- if (is.null(names(persons))) as.matrix(persons) else t(persons)
  largest <- by_place * (seq_len(nrow(by_place)) == which.max(rowSums(by_place)))
  others <- lapply(classes[-1], function(class) {
    x <- if (is.null(init[[class]])) 0 else init[[class]]
    if (length(x) == 1) c(x) * c(largest) / sum(largest) else c(x)
  })
  unname(c(c(persons) - Reduce(`+`, others), unlist(others)))
}

# Adams' method with functional iteration needs no Jacobian, which lsoda would allocate:
# 11 GB for 37,944 unknowns.
ridenti_ode <- function(start, time, rates, pars, method = "adams", rtol = 1e-11, atol = 1e-12) {
  out <- deSolve::ode(start + 0, as.numeric(time), rates, pars, method = method,
                      rtol = rtol, atol = atol, hmax = diff(range(time)), maxsteps = 1e5)
  if (attr(out, "istate")[1] < 0) stop("the solver gave up")
  out
}

# Rows by time, then region, then age; summed over whatever `output` leaves out.
ridenti_table <- function(out, classes, M, Q, output) {
  time <- out[, 1]
  cells <- M * Q
  columns <- lapply(seq_along(classes), function(class) {
    X <- out[, 1 + (class - 1) * cells + seq_len(cells), drop = FALSE]
    dim(X) <- c(length(time), M, Q)
    switch(output,
           total = rowSums(X),
           region = c(t(rowSums(X, dims = 2))),
           age = c(t(colSums(aperm(X, c(2, 1, 3))))),
           all = c(aperm(X, 3:1)))
  })
  names(columns) <- classes
  data.frame(time = rep(time, each = length(columns[[1]]) / length(time)), columns)
}
