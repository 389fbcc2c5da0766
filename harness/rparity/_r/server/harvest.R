# Running other code that calls some functions, so that watching.R can write down their calls.

# The exported functions of a package or a file, and the package's S3 methods, with their arguments.
exports <- function(request) {
  package <- request$package
  if (is.null(package)) {
    functions <- Filter(is.function, contents(loaded[[request$key]]$file$env))
    return(lapply(names(functions), function(name) list(name = name, r_name = name)))
  }
  home <- loadNamespace(package)
  names <- grep("^[.]__", getNamespaceExports(home), value = TRUE, invert = TRUE)
  names <- Filter(function(name) is.function(getExportedValue(home, name)), names)
  found <- lapply(names, function(name) list(name = name, r_name = paste0(package, "::", name)))
  methods <- if (package == "base") matrix("", 0, 3) else getNamespaceInfo(home, "S3methods")
  for (i in seq_len(nrow(methods))) {
    method <- list(name = paste0(methods[i, 1], ".", methods[i, 2]), generic = methods[[i, 1]])
    own_name <- if (is.character(methods[[i, 3]])) methods[[i, 3]] else method$name
    if (!is.function(get0(own_name, home))) next
    found[[match(method$name, names, length(found) + 1)]] <- c(
      method, list(r_name = paste0(package, ":::", own_name))
    )
  }
  found
}

pages_of <- function(package) tryCatch(tools::Rd_db(package), error = function(e) list())

example_code <- function(page) {
  path <- tempfile()
  tools::Rd2ex(page, path, commentDontrun = TRUE, commentDonttest = TRUE, outputEncoding = "UTF-8")
  paste(if (file.exists(path)) lines_of(path), collapse = "\n")
}

# The code of the function's own help page, then of other pages in its package that call it.
help_examples <- function(request) {
  entry <- loaded[[request$key]]
  pages <- pages_of(home_of(entry))
  section <- function(page, tag) unlist(page[vapply(page, attr, "", "Rd_tag") == tag])
  is_own <- function(page) {
    aliases <- section(page, "\\alias")
    any(aliases == entry$name | startsWith(aliases, paste0(entry$name, ","))) # an S4 method's
  }
  own <- vapply(pages, is_own, NA)
  calls_it <- function(page) {
    text <- paste(section(page, "\\examples"), collapse = "")
    grepl(paste0("(?<![\\w.])\\Q", entry$name, "(\\E"), text, perl = TRUE, useBytes = TRUE)
  }
  others <- utils::head(Filter(calls_it, pages[!own]), request$most_pages)
  lapply(list(own = pages[own], others = others), function(x) unname(lapply(x, example_code)))
}

# The package that the user named, which for an S4 generic need not be the one that defined it.
home_of <- function(entry) c(entry$package, package_of(entry$fn))[1]

# The code of every help page and vignette, by the name of its file, and the suggested packages.
package_examples <- function(request) {
  vignettes <- dir(system.file("doc", package = request$package), "[.]R$", full.names = TRUE)
  read <- function(path) paste(iconv(lines_of(path), "UTF-8", "UTF-8", sub = "?"), collapse = "\n")
  code <- c(lapply(pages_of(request$package), example_code), lapply(stats::setNames(nm = vignettes), read))
  code <- Filter(nzchar, code)
  suggests <- utils::packageDescription(request$package, fields = "Suggests")
  suggested <- setdiff(trimws(sub("\\(.*", "", strsplit(as.character(suggests), ",")[[1]])), c("", NA))
  list(names = as.list(basename(as.character(names(code)))), code = unname(code), suggested = as.list(suggested))
}

copies <- new.env() # making them takes longer than most examples do

# `request$watched` are names such as "limma::lmFit", or those of a file's functions.
# Gives the errors of the script, which goes on after each.
harvest <- function(request) {
  entry <- if (!is.null(request$key)) loaded[[request$key]]
  enter(entry$file)
  setwd(request$folder)
  if (request$is_example) Sys.setenv(HOME = request$folder)
  if (length(request$package)) suppressMessages(library(request$package, character.only = TRUE))
  compiling <- compiler::enableJIT(0) # most code here runs once
  undo <- list()
  on.exit({
    stop_recording()
    compiler::enableJIT(compiling)
    for (x in undo) for (env in x$places) rebind(env, x$name, x$fn)
  })
  plants <- list()
  for (full_name in request$watched) {
    name <- sub("^[^:]+:::?", "", full_name)
    fn <- if (identical(full_name, request$main)) entry$fn else function_named(full_name, entry)
    if (!identical(unwatched(copies[[full_name]]), fn)) copies[[full_name]] <- watched(fn, full_name)
    places <- if (!identical(package_of(fn), "base") && !isS4(fn)) places_of(entry, name, fn)
    for (env in places) rebind(env, name, copies[[full_name]])
    undo <- c(undo, list(list(places = places, name = name, fn = fn)))
    if (!is.null(entry) || isS4(fn)) plants <- c(plants, planter(name, full_name))
  }
  scope <- if (request$is_test) test_scope(request$package) else globalenv()
  script <- parse(text = request$code, keep.source = FALSE)
  set.seed(1)
  start_recording(request)
  errors <- list()
  for (code in script) {
    for (plant in plants) plant() # again and again, since a script may begin with rm(list = ls())
    if (length(plants)) assign("::", watching_colons, globalenv())
    if (request$is_test) stand_in_for_testthat(code, scope)
    tryCatch(
      suppressWarnings(suppressMessages(as_at_the_prompt(code, scope))),
      error = function(e) errors <<- c(errors, conditionMessage(e))
    )
  }
  grDevices::graphics.off()
  errors
}

# Printing an object may be what makes the calls, as it is for a ggplot.
as_at_the_prompt <- function(code, scope) {
  result <- withVisible(eval(code, scope))
  if (result$visible && is.object(result$value) && !is.data.frame(result$value)) print(result$value)
}

watching_colons <- function(pkg, name) {
  value <- getExportedValue(as.character(substitute(pkg)), name <- as.character(substitute(name)))
  for (copy in mget(c(name, paste0(substitute(pkg), "::", name)), copies, ifnotfound = list(NULL))) {
    if (!is.null(copy) && identical(unwatched(copy), value)) return(copy)
  }
  value
}

# A function that keeps a global name watched, even where the script defines it anew.
planter <- function(name, full_name) {
  force(name)
  copy <- copies[[full_name]]
  take <- function(fn) copy <<- watched(unwatched(fn), full_name)
  function() {
    if (exists(name, globalenv(), inherits = FALSE)) {
      if (bindingIsActive(name, globalenv()) || !is.function(globalenv()[[name]])) return()
      take(globalenv()[[name]])
      rm(list = name, envir = globalenv())
    }
    shadow <- NULL # a variable that the script gives the function's name
    makeActiveBinding(name, env = globalenv(), function(value) {
      if (missing(value)) return(if (is.null(shadow)) copy else shadow[[1]])
      shadow <<- if (!is.function(value)) list(value)
      if (is.function(value)) take(value)
    })
  }
}

test_scope <- function(package) new.env(parent = asNamespace(package))

# Only the calls matter here, so an expectation just evaluates its arguments and never stops a test.
stand_in_for_testthat <- function(code, scope) {
  each_argument <- function(...) {
    for (i in seq_len(...length())) value <- try(...elt(i), silent = TRUE)
    invisible(if (...length()) try(..1, silent = TRUE))
  }
  pattern <- "^(expect_.*|skip|skip_.*|test_that|describe|it|context|local_edition)$"
  for (name in grep(pattern, all.names(code), value = TRUE)) {
    if (!exists(name, scope, inherits = FALSE)) scope[[name]] <- each_argument
  }
}
