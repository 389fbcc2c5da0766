# Running other code that calls a function, and writing down the arguments of each call.

most_calls <- 300
most_rows <- 5000
solvers <- c("deSolve", "rootSolve")

# The code of the function's own help page, then of other pages in its package that call it.
help_examples <- function(request) {
  entry <- loaded[[request$key]]
  pages <- tryCatch(tools::Rd_db(package_of(entry$fn)), error = function(e) list())
  section <- function(page, tag) unlist(page[vapply(page, attr, "", "Rd_tag") == tag])
  own <- vapply(pages, function(page) entry$name %in% section(page, "\\alias"), NA)
  calls_it <- function(page) {
    text <- paste(section(page, "\\examples"), collapse = "")
    grepl(paste0("(?<![\\w.])\\Q", entry$name, "(\\E"), text, perl = TRUE, useBytes = TRUE)
  }
  code <- function(page) {
    path <- tempfile()
    tools::Rd2ex(page, path, commentDontrun = TRUE, commentDonttest = TRUE, outputEncoding = "UTF-8")
    paste(if (file.exists(path)) lines_of(path), collapse = "\n")
  }
  others <- utils::head(Filter(calls_it, pages[!own]), request$most_pages)
  list(own = unname(lapply(pages[own], code)), others = unname(lapply(others, code)))
}

# Each call is added to `request$log` at once, so that a script that hangs or quits loses none.
# Gives the errors of the script, which goes on after each.
harvest <- function(request) {
  entry <- loaded[[request$key]]
  enter(entry$file)
  setwd(request$folder)
  package <- package_of(entry$fn)
  if (request$is_example) {
    Sys.setenv(HOME = request$folder)
    library(package, character.only = TRUE)
  }
  real <- entry$fn
  spy <- spy_on(function() real, entry$name, request$log)

  places <- if (!identical(package, "base")) places_of(entry, entry$name, real)
  for (env in places) rebind(env, entry$name, spy)
  on.exit(for (env in places) rebind(env, entry$name, entry$fn))
  plant <- function() { # again and again, since a script may begin with rm(list = ls())
    if (exists(entry$name, globalenv(), inherits = FALSE)) {
      if (bindingIsActive(entry$name, globalenv())) return()
      if (!is.function(defined <- globalenv()[[entry$name]])) return()
      if (!identical(defined, spy)) real <<- defined
      rm(list = entry$name, envir = globalenv())
    }
    shadow <- NULL # a variable that the script gives the function's name
    makeActiveBinding(entry$name, env = globalenv(), function(value) {
      if (missing(value)) return(if (is.null(shadow)) spy else shadow[[1]])
      shadow <<- if (!is.function(value)) list(value)
      if (is.function(value) && !identical(value, spy)) real <<- value
    })
    assign("::", envir = globalenv(), function(pkg, name) {
      value <- getExportedValue(as.character(substitute(pkg)), as.character(substitute(name)))
      if (identical(value, entry$fn)) spy else value
    })
  }

  set.seed(1)
  errors <- list()
  for (code in parse(text = request$code, keep.source = FALSE)) {
    plant()
    tryCatch(
      suppressWarnings(suppressMessages(eval(code, globalenv()))),
      error = function(e) errors <<- c(errors, conditionMessage(e))
    )
  }
  grDevices::graphics.off()
  errors
}

spy_on <- function(real, name, log) {
  depth <- 0
  written <- list()
  calls <- due <- 0
  write <- function(values) {
    calls <<- calls + 1
    if (length(written) >= most_calls || calls < due) return()
    if (length(written) >= most_calls / 2) due <<- 1.05 * calls # to follow a long loop to its end
    plain <- plain_arguments(matched(real(), name, values))
    callers <- unlist(lapply(seq_len(sys.nframe()), function(i) package_of(sys.function(i))))
    bytes <- serialize(list(plain, any(solvers %in% callers)), NULL, xdr = FALSE, version = 2)
    if (any(vapply(written, identical, NA, bytes))) return()
    written[[length(written) + 1]] <<- bytes
    connection <- file(log, "ab")
    on.exit(close(connection))
    writeBin(c(writeBin(length(bytes), raw()), bytes), connection)
  }
  function(...) {
    if (depth > 0) return(real()(...)) # what a function passes to itself is its own business
    depth <<- 1
    on.exit(depth <<- 0)
    call <- match.call()
    is_formula <- function(x) head_of(x) == "~"
    if (!any(vapply(as.list(call), is_formula, NA))) {
      values <- tryCatch(list(...), error = function(e) NULL)
      if (!is.null(values) && !any(vapply(values, is_formula, NA))) {
        try(write(values), silent = TRUE)
        return(real()(...))
      }
    }
    # A model's other arguments may name columns of its data, so they must not be forced here.
    try(write(model_arguments(call, parent.frame())), silent = TRUE)
    call[[1]] <- real()
    eval(call, parent.frame())
  }
}

model_arguments <- function(call, caller) {
  codes <- as.list(call)[-1]
  plainly <- lapply(codes, function(x) tryCatch(eval(x, caller), error = function(e) NULL))
  data <- Find(is.data.frame, plainly)
  values <- lapply(codes, eval, data, caller)
  values[vapply(plainly, is.data.frame, NA)] <- Filter(is.data.frame, plainly)
  values
}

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
  tags[!nzchar(tags)] <- paste0("..", seq_len(sum(!nzchar(tags))))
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
    if (isS4(x)) next # a port that takes an array need not take a sparse matrix
    tryCatch(plain[name] <- list(portable(x)$value), rparity_unconvertible = function(e) NULL)
  }
  plain
}
