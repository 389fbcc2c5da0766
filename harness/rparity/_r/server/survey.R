# What a function's code says about its arguments: their kinds, options and thresholds.

comparisons <- c("==", "!=", "<", "<=", ">", ">=", "identical")
lookups <- c("%in%", "match", "pmatch", "charmatch", "match.arg", "is.element")
sizers <- c("length", "nrow", "ncol", "NROW", "NCOL", "dim", "nchar", "nlevels", "lengths")
# Calls that give back their first argument, or something on its scale.
see_through <- c(
  "(", "[", "[[", "abs", "max", "min", "mean", "median", "range", "as.integer", "as.numeric",
  "as.character", "tolower", "toupper", "match.arg", "pmatch", "charmatch", "match"
)
rounders <- c("round", "floor", "ceiling", "trunc", "%%", "%/%", "as.integer", "signif")
on_numbers <- c(
  "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "is.numeric", "is.finite", "pmin", "pmax", "min",
  "max", "abs", "exp", "log", "sqrt"
)
on_matrices <- c(
  "nrow", "ncol", "%*%", "t", "solve", "det", "chol", "eigen", "svd", "apply", "upper.tri",
  "lower.tri", "rowSums", "colSums", "rowMeans", "colMeans"
)
counters <- c(":", "seq_len", "numeric", "integer", "logical", "character")
counting_second <- c("head", "tail", "rep", "rep.int", "rep_len", "choose", "embed", "[[")

# `request$arguments` is one call, in which to evaluate defaults such as `n = length(p)`.
survey <- function(request) {
  entry <- loaded[[request$key]]
  enter(entry$file)
  ran <- unname(entry$helpers[intersect(as.character(request$helpers), names(entry$helpers))])
  own <- c(entry$own, lapply(Filter(function(x) x$interface, ran), `[[`, "original"))
  functions <- unique(c(own, lapply(ran, `[[`, "original")))
  facts <- unlist(lapply(Filter(Negate(is.primitive), functions), facts_in), recursive = FALSE)
  gathered <- function(kind, name = NULL) {
    wanted <- Filter(function(x) x$kind == kind && (is.null(name) || identical(x$about, name)), facts)
    unique(unlist(lapply(wanted, function(x) as.list(x$values)), recursive = FALSE))
  }
  declared <- unlist(lapply(own, function(f) if (!is.null(args(f))) formals(args(f))), FALSE)
  declared <- declared[!duplicated(names(declared))]
  homes <- Filter(Negate(is.null), lapply(rev(entry$own), environment))
  values <- default_values(declared, request$arguments, c(homes, baseenv())[[1]])
  describe <- function(name) {
    list(
      name = name, has_default = !is_blank(declared[[name]]),
      is_constant = !is.null(constant_in(declared[[name]], emptyenv())), default = values[[name]],
      options = as.list(gathered("option", name)), texts = as.list(gathered("text", name)),
      numbers = as.list(gathered("number", name)), equals = as.list(gathered("equal", name)),
      uses = as.list(gathered("use", name))
    )
  }
  list(
    arguments = lapply(names(declared), describe), lengths = as.list(gathered("length")),
    numbers = as.list(unique(c(gathered("number"), gathered("constant")))),
    texts = as.list(unique(c(gathered("text"), Filter(is.character, gathered("option")))))
  )
}

default_values <- function(declared, given, home) {
  frame <- new.env(parent = home)
  for (name in setdiff(names(declared), "...")) {
    if (!is_blank(declared[[name]])) do.call(delayedAssign, list(name, declared[[name]], frame, frame))
  }
  list2env(as.list(given), frame)
  set.seed(1)
  lapply(declared, function(code) {
    value <- tryCatch(suppressWarnings(eval(code, frame)), error = function(e) NULL)
    if (is.atomic(value) && !is.object(value) && length(value) <= 10000) unname(value)
  })
}

# The value of code such as `1:9`, `-0.5` or a name for a short vector; otherwise NULL.
constant_in <- function(x, env) {
  if (is_blank(x)) return(NULL)
  value <- if (is.name(x)) {
    tryCatch(get0(as.character(x), env), error = function(e) NULL)
  } else if (head_of(x) %in% c("c", ":", "(", "-", "+", "*", "/", "^")) {
    parts <- lapply(as.list(x)[-1], constant_in, env)
    if (!any(vapply(parts, is.null, NA))) {
      tryCatch(suppressWarnings(do.call(head_of(x), parts)), error = function(e) NULL)
    }
  } else if (!is.call(x)) {
    x
  }
  if (is.atomic(value) && !is.object(value) && length(value) %in% 1:50) value
}

# A list of facts, each with its kind, the argument that it is about (if any), and its values.
facts_in <- function(fn) {
  calls <- calls_in(as.call(c(as.name("{"), formals(fn), body(fn))))
  assignments <- Filter(function(x) is.name(x[[2]]), with_head(calls, c("<-", "=")))
  targets <- vapply(assignments, function(x) as.character(x[[2]]), "")
  arguments <- names(formals(fn))
  # A local variable is a constant if it is set once. It hides one of its name in the file.
  known <- new.env(parent = environment(fn))
  for (name in setdiff(c(arguments, targets), "...")) known[[name]] <- NULL
  aliases <- structure(as.list(arguments), names = arguments)
  sized <- character()
  about <- function(x) {
    while (head_of(x) %in% see_through && length(x) > 1) x <- x[[2]]
    if (is.name(x) && !is_blank(x)) aliases[[as.character(x)]]
  }
  is_size <- function(x) any(c(sizers, sized) %in% all.names(x))
  for (x in assignments) {
    name <- as.character(x[[2]])
    if (name %in% arguments) next
    if (sum(targets == name) == 1) known[[name]] <- constant_in(x[[3]], known)
    if (is_size(x[[3]])) sized <- c(sized, name) else aliases[[name]] <- about(x[[3]])
  }

  facts <- list()
  add <- function(kind, about, values) {
    values <- unname(if (is.numeric(values)) values[is.finite(values)] else values[!is.na(values)])
    if (length(values)) facts[[length(facts) + 1]] <<- list(kind = kind, about = about, values = values)
  }
  use <- function(x, how) if (is.name(x) && !is.null(about(x))) add("use", about(x), how)
  compared <- function(x, other, kind) {
    values <- constant_in(other, known)
    if (is.null(values) && is.name(other) && !is_blank(other)) { # an argument such as `limit = 30`
      values <- constant_in(formals(fn)[[as.character(other)]], known)
    }
    if (is.numeric(values) && is_size(x)) return(add("length", NULL, values))
    if (is.numeric(values)) add("number", about(x), values)
    if (is.character(values) || (is.numeric(values) && kind == "option")) add(kind, about(x), values)
  }
  for (x in calls) {
    head <- head_of(x)
    parts <- Filter(Negate(is_blank), as.list(x)[-1])
    if (!length(parts)) next
    first <- parts[[1]]
    if (head %in% comparisons && length(parts) == 2) {
      compared(first, parts[[2]], "text")
      compared(parts[[2]], first, "text")
    }
    if (head %in% lookups && length(parts) > 1) compared(first, parts[[2]], "option")
    if (head == "==" && is.name(first) && is.numeric(value <- constant_in(x[[3]], known))) {
      add("equal", about(first), value)
    }
    if (head == "switch") {
      cases <- names(x)[-(1:2)]
      # switch(type - 3, ...) has the options 4, 5, ...
      shift <- if (head_of(first) %in% c("-", "+") && length(first) == 3) constant_in(first[[3]], known)
      if (any(nzchar(cases))) {
        add("option", about(first), cases[nzchar(cases)])
      } else if (is.numeric(shift)) {
        add("option", about(first[[2]]), seq_len(length(x) - 2) + shift * if (head_of(first) == "-") 1 else -1)
      } else if (is.name(first) && as.character(first) %in% arguments) {
        add("option", about(first), seq_len(length(x) - 2))
      }
    }
    if (head %in% c("if", "while", "isTRUE", "isFALSE", "is.logical")) use(first, "logical")
    if (head %in% c("!", "&&", "||")) for (part in parts) use(part, "logical")
    if (head %in% on_numbers) for (part in parts) use(part, "number")
    if (head %in% c("[", "sum", "mean", "sort", "seq_along", "cumsum", "rev", "diff")) use(first, "vector")
    if (head %in% on_matrices || (head == "[" && length(x) == 4)) use(first, "matrix")
    if (head %in% c("+", "-") && length(parts) == 2) for (part in parts) use(part, "added")
    if (head %in% c("*", "/", "^", "log", "sqrt")) for (part in parts) use(part, "scaled")
    if (head %in% c("nchar", "substr", "strsplit", "toupper", "tolower", "trimws")) use(first, "text")
    if (head %in% rounders) add("use", about(first), "rounded")
    if (head %in% counters) for (part in parts) for (name in all.vars(part)) {
      if (!is_size(part)) use(as.name(name), "count")
    }
    if (head %in% counting_second && length(parts) > 1) use(parts[[2]], "count")
    if (head == "length" && is.name(first)) use(first, "measured")
    if (startsWith(head, "is.")) use(first, head)
    if (head %in% c("is.null", "length") && head_of(first) == "dim") use(first[[2]], "is.matrix")
    if (head == "inherits" && length(parts) > 1) use(first, paste0("is.", constant_in(parts[[2]], known)))
    if (!head %in% c("stop", "warning", "[", "[[", "function")) {
      for (part in parts) if (is.numeric(value <- constant_in(part, known))) add("constant", NULL, value)
    }
  }
  facts
}
