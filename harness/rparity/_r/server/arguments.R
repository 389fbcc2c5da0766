# Arguments that are more than data. to_r.py sends each as plain data with a class that says so.

is_code <- function(x) inherits(x, "rparity_code")

parse_code <- function(code, what, fail = stop) {
  found <- tryCatch(parse(text = code, keep.source = FALSE), error = function(e) {
    fail(what, " does not parse as R: ", sub("^<text>:([0-9]+):[0-9]+", "line \\1", conditionMessage(e)))
  })
  if (!length(found)) fail(what, " is empty")
  found
}

# One expression. Code that does not parse is the caller's slip, and no refusal by the function.
expression_of <- function(entry, code, path) {
  found <- parse_code(unclass(code), paste("the RCode of", path), refuse)
  entry$packages <- union(entry$packages, named_packages(found))
  if (length(found) == 1) found[[1]] else as.call(c(as.name("{"), as.list(found)))
}

needs_evaluating <- function(x) {
  inherits(x, c("rparity_code", "rparity_step", "rparity_object")) || (is.list(x) && (is_sparse_data(x) || any(vapply(x, needs_evaluating, NA))))
}

# The value that `x` stands for, with the code in it evaluated and its sparse matrices built.
evaluated <- function(entry, x, frame, path) {
  if (is_code(x)) return(eval(expression_of(entry, x, path), frame))
  if (is_sparse_data(x)) return(sparse_from_data(entry, x))
  if (inherits(x, "rparity_object")) return(unserialize(unclass(x)))
  if (inherits(x, "rparity_step")) {
    return(called(entry, function_named(x[[1]], entry), x[[2]], sub("^[^:]+:::?", "", x[[1]])))
  }
  classes <- oldClass(x)
  x <- unclass(x)
  for (i in which(vapply(x, needs_evaluating, NA))) {
    x[i] <- list(evaluated(entry, x[[i]], frame, path))
  }
  oldClass(x) <- classes
  x
}

# The result of a further call, on arguments that are named as Python sends them.
called <- function(entry, fn, values, name = "returned") {
  tags <- sub("^[.][.][0-9]+$", "", as.character(names(values)))
  names(values) <- ifelse(nzchar(tags), tags, paste0(".argument", seq_along(tags)))
  by_name(fn, name, as_typed(entry, values, tags))
}

# A method that is called directly needs its name for NextMethod().
by_name <- function(fn, name, typed) {
  eval(as.call(c(as.name(name), typed$arguments)), list2env(structure(list(fn), names = name), parent = typed$frame))
}

# Where code looks for names after the call's arguments: the function's file, or its packages.
scope_of <- function(entry) if (is.null(entry$file)) entry$exports else entry$file$env

# What library() would make visible, for one function alone. Some names cannot do without it:
# coxph knows strata(g) in a formula, and takes survival::strata(g) for a covariate.
exports_of <- function(packages) {
  env <- new.env(parent = globalenv())
  for (package in packages[!paste0("package:", packages) %in% search()]) {
    names <- getNamespaceExports(package)
    names <- names[!startsWith(names, ".__")] # the records of S4 classes
    importIntoEnv(env, names, asNamespace(package), names)
  }
  env
}
