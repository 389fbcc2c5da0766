# The arguments of a call that is being watched, in the forms that Python keeps.

most_rows <- 5000
most_bytes <- 8e6

# By their names in `fn`. One that has no value, as `B - A` may not, is given as its code.
supplied_to <- function(fn, call, frame, caller) {
  declared <- setdiff(names(formals(fn)), "...")
  given <- Filter(function(name) !eval(as.call(list(missing, as.name(name))), frame), declared)
  has_dots <- "..." %in% names(formals(fn))
  dots <- if (has_dots) as.list(eval(quote(substitute(list(...))), frame))[-1]
  codes <- c(lapply(given, function(x) eval(call("substitute", as.name(x)), frame)), dots)
  symbols <- lapply(c(given, sprintf("..%d", seq_along(dots))), as.name)
  value <- function(symbol, code) {
    tryCatch(suppressWarnings(eval(symbol, frame)), error = function(e) as_code(code))
  }
  values <- Map(value, symbols, codes)
  names(values) <- c(given, if (is.null(names(dots))) character(length(dots)) else names(dots))
  if (any(vapply(values, inherits, NA, "formula")) && length(data <- Find(is.data.frame, values))) {
    for (i in seq_along(values)) { # a model's other arguments may name columns of its data
      is_model <- inherits(values[[i]], c("formula", "data.frame"))
      if (!is_model && any(all.vars(codes[[i]]) %in% names(data))) {
        values[i] <- list(eval(codes[[i]], data, caller))
      }
    }
  }
  # A method may have another name for the first argument than its generic has.
  is_first <- length(given) && given[1] == names(formals(fn))[1]
  if (is_first && "UseMethod" %in% all.names(body(fn))) names(values)[1] <- ""
  values
}

as_code <- function(x) structure(code_of(x), class = "rparity_code")

# The values under the names that the method would give them: `..1` and so on for unnamed dots.
matched <- function(fn, name, values) {
  if (length(values) && "UseMethod" %in% all.names(body(fn))) {
    table <- topenv(environment(fn))[[".__S3MethodsTable__."]]
    method <- function(class) {
      full <- paste0(name, ".", class)
      get0(full, environment(fn), "function", ifnotfound = table[[full]])
    }
    fn <- c(unlist(lapply(c(.class2(values[[1]]), "default"), method)), fn)[[1]]
  }
  numbered <- as.call(c(as.name(name), structure(as.list(seq_along(values)), names = names(values))))
  order <- unlist(as.list(if (is.null(args(fn))) numbered else match.call(args(fn), numbered))[-1])
  tags <- if (is.null(names(order))) character(length(order)) else names(order)
  tags[!nzchar(tags)] <- sprintf("..%d", seq_len(sum(!nzchar(tags))))
  structure(values[order], names = tags)
}

# A formula becomes text, and long data are cut. An argument that is not data is left out.
plain_arguments <- function(values) {
  plain <- list()
  for (name in names(values)) {
    x <- values[[name]]
    if (head_of(x) == "~") x <- code_of(x)
    if (is.atomic(x) && length(dim(x))) {
      x <- if (length(dim(x)) == 1) c(unname(x)) else array(x, dim(x))
    }
    if (is_plain(x) && NROW(x) > most_rows) x <- utils::head(x, most_rows)
    if (isS4(x) || is_code(x)) next # a port that takes an array need not take a sparse matrix
    tryCatch(plain[name] <- list(portable(x)$value), rparity_unconvertible = function(e) NULL)
  }
  packed_value(plain)
}

# `bytes` give the argument back exactly. `view` is as much of it as is data, and `is_data` says
# whether that is all of it. Both are serialized, so that Python can refuse one argument alone.
whole_argument <- function(x, fn) {
  x <- unwatched(x)
  if (is_code(x)) return(list(code = unclass(x)))
  if (inherits(x, "formula")) environment(x) <- variables_of(x, topenv(environment(fn)))
  if (utils::object.size(x) > most_bytes || length(bytes <- packed_value(x)) > most_bytes) {
    return(list(is_too_large = TRUE))
  }
  reduced <- tryCatch(portable(x, lenient = TRUE), rparity_unconvertible = function(e) NULL)
  is_series <- stats::is.ts(x) && is.numeric(x)
  list(
    bytes = bytes, view = if (!is.null(reduced)) packed_value(reduced$value),
    is_data = !is.null(reduced) && !length(reduced$lost) && !has_labelled_array(x),
    is_object = is.function(x) || isS4(x) || (is.object(x) && !is.data.frame(x) && !is.factor(x)),
    text = if (is.language(x)) code_of(x), tsp = if (is_series) stats::tsp(x)
  )
}

# In Python such an array is a DataFrame or a Series, which would come back as something else.
has_labelled_array <- function(x) {
  if (isS4(x) || !is.list(x)) return(isS4(x) || length(dim(x)) == 1 || !is.null(dimnames(x)))
  any(vapply(unclass(x), has_labelled_array, NA))
}

# A formula takes its variables along, and no others.
variables_of <- function(formula, package) {
  home <- c(environment(formula), globalenv())[[1]]
  found <- lapply(stats::setNames(nm = setdiff(all.vars(formula), "...")), get0, home)
  list2env(Filter(function(x) !is.null(x) && !is.function(x), found), parent = package)
}
