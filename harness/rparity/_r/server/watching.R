# Copies of functions that write down each call: its arguments, and which were earlier results.
#
# A copy keeps the function's own frame, so that match.call() and NextMethod() work as before. It
# finds the recorder through an option, and so can be saved with an object that holds it.

most_calls <- 300
most_inner_calls <- 3
most_results <- 200
solvers <- c("deSolve", "rootSolve")

# `made_by` is the call that returned `fn`, if one did.
watched <- function(fn, name, made_by = NULL) {
  copy <- if (typeof(fn) == "closure" && !isS4(fn)) fn else passing_on(fn)
  hook <- function(which, ...) {
    as.call(list(as.call(list(getOption, which, match.fun("is.null"))), as.call(list(list, ...))))
  }
  entry <- hook("rparity_enter", as.call(list(environment)), name, made_by)
  leaving <- hook("rparity_leave", quote(.rparity_call), as.call(list(returnValue, never)))
  arming <- bquote(on.exit(if (is.function(.rparity_call <- .(leaving))) return(.rparity_call), TRUE))
  rearmed <- function(x) {
    if (head_of(x) == "on.exit" && length(x) < 3) return(call("{", x, arming))
    if (head_of(x) %in% c("function", quoting)) return(x)
    for (i in seq_along(x)) if (is.call(x[[i]])) x[[i]] <- rearmed(x[[i]])
    x
  }
  code <- body(copy)
  if ("on.exit" %in% all.names(code)) code <- rearmed(code)
  code <- call("{", call("<-", quote(.rparity_call), entry), arming, code)
  kept <- c(attributes(copy), list(rparity_original = fn))
  `attributes<-`(as.function(c(formals(copy), code), environment(copy)), kept)
}

passing_on <- function(fn) as.function(c(alist(... = ), as.call(list(fn, quote(...)))), baseenv())

unwatched <- function(x) if (is.function(x)) c(attr(x, "rparity_original"), x)[[1]] else x

never <- "rparity: this call did not return"

# Sets the options through which the copies report. Each call is added to `request$log` at once,
# so that a script that hangs or quits loses none.
start_recording <- function(request) {
  active <- character()
  busy <- FALSE
  written <- results <- list()
  counts <- due <- inner_counts <- numeric()
  count_of <- function(counts, name) max(0, counts[name], na.rm = TRUE)
  append <- function(record) {
    connection <- file(request$log, "ab")
    on.exit(close(connection))
    bytes <- packed_value(record)
    writeBin(c(writeBin(length(bytes), raw()), bytes), connection)
  }
  is_wanted <- function(name, is_inner) {
    if (is_inner && !identical(name, request$main)) {
      inner_counts[name] <<- count_of(inner_counts, name) + 1
      return(is.null(request$main) && inner_counts[name] <= most_inner_calls)
    }
    counts[name] <<- count_of(counts, name) + 1
    if (counts[name] < count_of(due, name)) return(FALSE)
    # From then on ever more are passed over, so as to follow a long loop to its end.
    if (counts[name] >= request$unthinned) due[name] <<- (1 + 7 / request$unthinned) * counts[name]
    length(written) < 3 * most_calls
  }
  write <- function(values, fn, name, made_by, is_inner) {
    values <- matched(fn, sub("^[^:]+:::?", "", name), values)
    earlier <- function(x) Find(function(known) identical(known$value, x), results)$id
    callers <- unlist(lapply(seq_len(sys.nframe()), function(i) package_of(sys.function(i))))
    record <- list(
      name = name, made_by = made_by, by_a_solver = any(solvers %in% callers),
      plain = if (identical(name, request$main)) plain_arguments(values),
      arguments = lapply(values, function(x) c(whole_argument(x, fn), list(step = earlier(x))))
    )
    if (!is.null(same <- Position(function(x) identical(x, record), written, nomatch = NULL))) return(same)
    written[[length(written) + 1]] <<- record
    append(c(record, list(id = length(written), is_inner = is_inner)))
    length(written)
  }
  enter <- function(given) {
    frame <- given[[1]]
    name <- given[[2]]
    at <- Position(function(x) identical(x, frame), sys.frames())
    # What a function passes to itself, or to its next method, is its own business.
    if (busy || is.na(at) || name %in% active || head_of(sys.call(at - 1)) == "NextMethod") return(NULL)
    is_inner <- length(active) > 0 && is.null(given[[3]])
    id <- NULL
    if (is_wanted(name, is_inner)) {
      fn <- sys.function(at)
      values <- try(supplied_to(fn, sys.call(at), frame, sys.frame(sys.parents()[at])), silent = TRUE)
      busy <<- TRUE
      id <- tryCatch(write(values, unwatched(fn), name, given[[3]], is_inner), error = function(e) NULL)
      busy <<- FALSE
    }
    active <<- c(active, name)
    list(id = id, name = name, keeps = !is_inner && is.null(given[[3]]), values = if (length(id)) values)
  }
  leave <- function(given) {
    made <- given[[1]]
    value <- given[[2]]
    if (!is.list(made)) return(NULL)
    active <<- active[active != made$name]
    if (is.null(made$id)) return(NULL)
    if (identical(value, never)) return(append(list(raised = made$id)))
    is_trivial <- !length(value) || (is_bare(value) && length(value) == 1)
    if (!made$keeps || is_trivial || any(vapply(made$values, identical, NA, value))) return(NULL)
    if (typeof(value) == "closure") value <- watched(unwatched(value), paste0(made$name, "()"), made$id)
    results <<- utils::head(c(list(list(id = made$id, value = value)), results), most_results)
    value
  }
  options(rparity_enter = enter, rparity_leave = leave)
}

stop_recording <- function() options(rparity_enter = NULL, rparity_leave = NULL)

packed_value <- function(x) serialize(x, NULL, xdr = FALSE, version = 2)
