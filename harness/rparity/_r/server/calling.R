# Making the call that the user would have typed.

# A request leaves out the options that are not in force.
call_function <- function(request) {
  entry <- loaded[[request$key]]
  enter(entry$file)
  if (!is.null(request$locale)) collate_as(request$locale)
  if (!is.null(request$in_scratch)) setwd(tempdir())
  before <- names(.Internal(getNamespaceRegistry()))
  if (!is.null(request$seed)) set.seed(request$seed)
  typed <- as_typed(entry, request$arguments, request$tags)
  run <- function(fn) {
    if (entry$is_internal) return(by_name(fn, entry$name, typed))
    eval(as.call(c(fn, typed$arguments)), typed$frame)
  }
  if (!is.null(request$then)) {
    first <- run
    run <- function(fn) called(entry, match.fun(first(fn)), request$then)
  }
  counting <- !is.null(request$counting)
  outcome <- if (counting) counted_run(entry, run) else {
    list(value = if (is.null(entry$used)) run(entry$fn) else noting_use(entry, run(entry$fn)))
  }
  after <- names(.Internal(getNamespaceRegistry()))
  if (length(after) > length(before)) entry$packages <- c(entry$packages, setdiff(after, before))
  value <- selected(outcome$value, request$select)
  result <- portable(value, request$attributes, !is.null(request$lenient))
  if (!counting) return(result)
  ran <- names(outcome$marks)
  listings <- if (!all(ran %in% entry$listed)) new_listings(entry, ran)
  c(result, list(outcome$marks, traits(request$arguments), listings))
}

# Arguments are bound to symbols, as in a script, so that deparse(substitute(x)) gives a name.
# Beside a table they go as values: lm() would look for the symbol `weights` among its columns.
# Code goes as it was written, so that `subset = x > 0` is left for the function to evaluate.
as_typed <- function(entry, values, tags) {
  arguments <- lapply(names(values), as.name)
  names(arguments) <- tags
  if (all(vapply(values, is_bare, NA))) {
    return(list(arguments = arguments, frame = list2env(values, parent = globalenv())))
  }
  paths <- paste("argument", ifelse(nzchar(tags), tags, seq_along(tags)))
  code <- vapply(values, is_code, NA)
  nested <- !code & vapply(values, needs_evaluating, NA)
  scope <- if (any(code | nested)) scope_of(entry) else globalenv()
  frame <- list2env(values[!code & !nested], parent = scope)
  for (i in which(nested)) {
    values[i] <- list(evaluated(entry, values[[i]], frame, paths[i]))
    assign(names(values)[i], values[[i]], frame)
  }
  is_table <- vapply(values, function(x) is.list(x) && !is.null(names(x)), NA)
  if (any(is_table)) {
    if (is.null(entry$labels)) entry$labels <- c("...", unlist(lapply(entry$methods, label_names)))
    inline <- !is_table & !vapply(values, is.language, NA) & !tags %in% entry$labels
    arguments[inline] <- values[inline]
  }
  for (i in which(code)) arguments[i] <- list(expression_of(entry, values[[i]], paths[i]))
  list(arguments = arguments, frame = frame)
}

# The arguments whose own spelling a function turns into text.
label_names <- function(fn) {
  calls <- c(calls_in(body(fn)), unlist(lapply(formals(fn), calls_in), recursive = FALSE))
  labelling <- with_head(calls, c("deparse", "deparse1", "as.character"))
  inner <- lapply(labelling, function(x) if (length(x) > 1 && is.call(x[[2]])) x[[2]])
  unlist(lapply(with_head(inner, "substitute"), all.vars))
}

# The length of the longest argument, and whether any has ties or NA.
traits <- function(x) {
  if (is_sparse_data(x)) return(c(x$Dim[1], traits(x$x)[-1]))
  if (!is.list(x)) {
    tied <- is.numeric(x) && length(x) > 1 && anyDuplicated(c(x), incomparables = c(NA, NaN)) > 0
    return(c(NROW(x), tied, anyNA(x)))
  }
  found <- c(0L, 0L, 0L)
  for (item in x) found <- pmax.int(found, traits(item))
  found
}
