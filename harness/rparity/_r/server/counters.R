# A copy of a function that marks each arm of `if` and `switch` as it enters it.

# Code in these is data to the function, and has to stay as it was written.
quoting <- c("quote", "bquote", "substitute", "expression", "alist", "~")
stopping <- c("stop", ".Defunct", ".NotYetImplemented", ".NotYetUsed", "abort", "cli_abort")

only_stops <- function(x) {
  head <- head_of(x)
  if (head == "{") return(length(x) > 1 && only_stops(x[[length(x)]]))
  if (head == "if") return(length(x) == 4 && only_stops(x[[3]]) && only_stops(x[[4]]))
  head %in% stopping
}

# Gives the new function and its arms. mark(1) says that it ran, mark(1 + i) that the i-th of
# `arguments` was supplied, and the numbers after those belong to the arms. An arm knows the one
# that it lies in, and its place: which `if` or `switch` of the function, and which part of that.
with_counters <- function(fn, mark, arguments) {
  arms <- list()
  forks <- 0L
  first <- 1L + length(arguments)
  # What we add names no function, since the name could be that of an argument, as `missing` often is.
  applied <- function(...) as.call(list(...))
  marked <- function(number, code) call("{", applied(mark, number), code)

  walk <- function(x, within) {
    head <- if (is.name(x[[1]])) as.character(x[[1]]) else ""
    if (head_of(x) %in% quoting) within <- NA
    if (head == "if" || (head == "switch" && length(x) > 1)) return(fork(x, head, within))
    for (i in seq_along(x)) if (is.call(x[[i]])) x[[i]] <- walk(x[[i]], within)
    x
  }

  fork <- function(x, head, within) {
    number <- forks <<- forks + 1L
    if (any(vapply(as.list(x), identical, NA, quote(...)))) within <- NA # its arms are the caller's
    test <- x[[2]]
    conditions <- if (head == "if") list(test, negated(test)) else switch_conditions(x)
    if (is.call(test)) x[[2]] <- walk(test, within)
    if (head == "if" && length(x) == 3 && !is.na(within)) x[[4]] <- applied(invisible)
    parts <- Filter(function(i) !is_blank(x[[i]]), seq_along(x)[-(1:2)])
    stops <- vapply(parts, function(i) only_stops(x[[i]]), NA)
    for (i in parts) {
      if (is.na(within) || stops[parts == i]) {
        if (is.call(x[[i]])) x[[i]] <- walk(x[[i]], NA) # only to number the forks in it
        next
      }
      own <- first + length(arms) + 1L
      arms[[own - first]] <<- list(
        number = own, within = within, fork = number, part = i, condition = conditions[[i - 2]],
        guard = any(stops) && sum(!stops) == 1
      )
      x[[i]] <- marked(own, if (is.call(x[[i]])) walk(x[[i]], own) else x[[i]])
    }
    x
  }

  code <- body(fn)
  if (is.call(code)) code <- walk(code, 1L)
  for (i in seq_along(arguments)) {
    supplied <- call("!", applied(missing, as.name(arguments[i])))
    code <- call("{", call("if", supplied, applied(mark, 1L + i)), code)
  }
  copy <- as.function(c(formals(fn), marked(1L, code)), environment(fn))
  kept <- attributes(fn)
  attributes(copy) <- kept[names(kept) != "srcref"]
  list(fn = copy, arms = arms, size = first + length(arms))
}

negated <- function(test) {
  if (head_of(test) == "!") return(test[[2]])
  is_operator <- is.call(test) && !grepl("^[[:alpha:].($[]", head_of(test))
  call("!", if (is_operator) call("(", test) else test)
}

# For each alternative of a switch, the R code that is true when it is taken.
switch_conditions <- function(x) {
  cases <- names(x)[-(1:2)]
  one_of <- function(x, values) call(if (length(values) > 1) "%in%" else "==", x, values)
  from <- 1
  lapply(seq_len(length(x) - 2), function(i) {
    if (!any(nzchar(cases))) return(call("==", x[[2]], as.numeric(i)))
    if (!nzchar(cases[i])) return(negated(one_of(x[[2]], cases[nzchar(cases)])))
    falling_through <- cases[from:i]
    if (!is_blank(x[[i + 2]])) from <<- i + 1
    one_of(x[[2]], falling_through)
  })
}
