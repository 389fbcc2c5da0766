# Reducing a result to plain data, with an account of what that leaves out.

kept_attributes <- c("names", "dim", "dimnames", "class", "levels", "row.names", "tzone", "units")
kept_classes <- c(
  "data.frame", "factor", "ordered", "Date", "POSIXct", "POSIXt", "difftime", "AsIs", "matrix",
  "array", "list", "rparity_sparse"
)
session_zone <- Sys.getenv("TZ")

refuse <- function(...) stop(errorCondition(paste0(...), class = "rparity_unconvertible"))

refuse_size <- function() {
  refuse("the result takes 2 GiB or more; bring back a part of it with RFunction(..., select=)")
}

is_plain <- function(x) is.null(x) || (!isS4(x) && (is.atomic(x) || typeof(x) == "list"))

is_bare <- function(x) is.atomic(x) && is.null(attributes(x))

has_slots <- function(x) isS4(x) && !is.function(x) && !is.environment(x)

# Whether a lenient call can bring back anything of it.
holds_data <- function(x) {
  if (!is_plain(x)) return(has_slots(x))
  if (!is.list(x) || !length(x)) return(TRUE)
  inside <- vapply(unclass(x), holds_data, NA)
  (is.data.frame(x) || length(dim(x)) < 2) && if (is.null(names(x))) all(inside) else any(inside)
}

# An S4 object that is a list or a vector inside is that, and any other is the list of its slots.
by_slots <- function(x) {
  if (typeof(x) != "S4") return(asS4(`attr<-`(x, "class", NULL), FALSE, FALSE))
  lapply(stats::setNames(nm = methods::slotNames(x)), methods::slot, object = x)
}

refuse_class <- function(x, path) {
  what <- paste0(path, " is ", if (isS4(x)) "an S4 object " else "", "of class ", class(x)[1])
  cure <- if (isS4(x)) {
    slots <- toString(methods::slotNames(x))
    paste0("name some of its slots (", slots, ") with RFunction(..., select=)")
  } else if (path == "result") {
    "call it from an R function that returns vectors or lists, as with RFunction.inline"
  } else {
    "keep the elements that you need with RFunction(..., select=), or use RFunction.inline"
  }
  refuse(what, ", which cannot come to Python; ", cure)
}

# The attributes of `x` for which Python's value has no place.
lost_attributes <- function(x) {
  present <- names(attributes(x))
  lost <- present[!present %in% kept_attributes]
  if (!all(oldClass(x) %in% kept_classes)) lost <- c(lost, "class")
  if (length(attr(x, "dim")) > 2) lost <- c(lost, intersect("dimnames", present))
  if (!is.factor(x)) lost <- c(lost, present[present == "levels"])
  if (!inherits(x, "difftime")) lost <- c(lost, present[present == "units"])
  lost
}

# What can be asked of a time series as if it were an attribute.
timing_of <- function(x) {
  if (is.null(attr(x, "tsp", exact = TRUE))) return(NULL)
  list(start = stats::start(x), end = stats::end(x), frequency = stats::frequency(x))
}

# `wanted` names the attributes to bring along, or is TRUE for all. With `lenient`, an element
# of a list that cannot cross is left out. Gives the value, and paths with what each one lost.
portable <- function(value, wanted = NULL, lenient = FALSE) {
  lost <- character()
  if (is.double(value) && length(value) >= 2^28) refuse_size() # before a copy is made of it
  if (is_bare(value) && !length(wanted)) return(list(value = value, lost = lost))
  reduce <- function(x, path, in_table = FALSE) {
    if (is.null(x)) return(NULL)
    if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
    if (identical(attr(x, "tzone")[1], session_zone)) attr(x, "tzone") <- NULL
    if (is_of_matrix_package(x)) x <- matrix_as_data(x)
    if (lenient && has_slots(x)) x <- by_slots(x)
    if (!is_plain(x)) refuse_class(x, path)
    missed <- lost_attributes(x)
    timing <- timing_of(x)
    asked <- if (isTRUE(wanted)) setdiff(missed, "class") else wanted
    if (path != "result") asked <- if (!in_table) intersect(asked, c(missed, names(timing)))
    extras <- lapply(asked, function(name) {
      found <- attr(x, name, exact = TRUE)
      reduce(if (is.null(found)) timing[[name]] else found, paste0("attr(", path, ", '", name, "')"))
    })
    told <- c(asked, if (all(c("start", "frequency") %in% asked)) "tsp")
    for (name in missed) {
      if (!name %in% told) lost <<- c(lost, path, name)
      if (!name %in% c("class", "dimnames")) attr(x, name) <- NULL
    }
    if (is.factor(x)) attr(x, "levels") <- as.character(levels(x))
    if (is.list(x)) x <- reduce_items(x, path)
    if (length(asked)) structure(c(list(x), extras), names = c("value", asked)) else x
  }
  reduce_items <- function(x, path) {
    classes <- oldClass(x)
    x <- unclass(x)
    step <- function(i) {
      paste0(path, if (is.null(names(x))) paste0("[[", i, "]]") else paste0("$", names(x)[i]))
    }
    if (lenient && "data.frame" %in% classes && any(lengths(lapply(x, dim)) > 1)) {
      classes <- attr(x, "row.names") <- NULL # a DataFrame's column cannot be a table
    }
    if (lenient && is.null(classes) && anyDuplicated(names(x)[nzchar(names(x))])) {
      names(x) <- make.unique(names(x))
    }
    if (lenient && !is.null(names(x)) && !all(plain <- vapply(x, holds_data, NA))) {
      lost <<- c(lost, rbind(vapply(which(!plain), step, ""), ""))
      x[!plain] <- NULL
    }
    for (i in seq_along(x)) {
      if (is_bare(x[[i]])) next
      x[i] <- list(reduce(x[[i]], step(i), "data.frame" %in% classes))
    }
    oldClass(x) <- classes
    x
  }
  value <- reduce(value, "result")
  list(value = value, lost = unname(lost))
}
