# Finding a function in a package, a file or inline code.

loaded <- new.env() # key -> a function, with the state that its file set up
files <- new.env()

load_packages <- function(packages) {
  for (package in packages) loadNamespace(package)
  baseline <<- observe() # options that a package sets on loading are part of the clean state
}

load_file <- function(path) {
  # source() would stop reading at such a line, and run what came before it.
  foreign <- which(!validUTF8(readLines(path, warn = FALSE)))
  if (length(foreign)) stop("line ", foreign[1], " is not UTF-8; save the file in that encoding")
  run <- function(env) source(path, local = env, chdir = TRUE, encoding = "UTF-8-BOM")
  sourced <<- character()
  file <- c(defined_by(run, globalenv()), list(sourced = sourced))
  file$packages <- c(named_packages(parse(text = lines_of(path), keep.source = FALSE)), file$packages)
  c(file, list(path = path))
}

# Inline code is kept as a file is, with the function that it ends in as `value`.
load_inline <- function(text, requires) {
  text <- gsub("\r\n", "\n", text, fixed = TRUE)
  code <- parse_code(text, "the code")
  rule <- "inline code must end in a function, such as function(x) sd(x)"
  value <- NULL
  run <- function(env) {
    eval(code[-length(code)], env)
    value <<- tryCatch(eval(code[[length(code)]], env), error = function(e) {
      if (inherits(e, "packageNotFoundError")) stop(e)
      stop(rule, ", and this raised an error: ", conditionMessage(e))
    })
    if (!is.function(value)) stop(rule, ", and this gives a value of class ", class(value)[1])
  }
  exports <- exports_of(requires)
  file <- defined_by(run, exports)
  file$packages <- c(named_packages(code), file$packages)
  file$environments <- snapshot(environment(value), file$environments)
  c(file, list(value = value, exports = exports, lines = strsplit(text, "\n", fixed = TRUE)[[1]]))
}

# What `run` defines in an environment of its own, and what else it sets up.
defined_by <- function(run, parent) {
  env <- new.env(parent = parent)
  before <- loadedNamespaces()
  run(env)
  baseline$search <<- search() # the file's library() calls stay in force
  # As in a script, the file's functions are global too: R looks there for S3 methods.
  functions <- Filter(is.function, contents(env))
  list2env(functions[setdiff(names(functions), names(globalenv()))], globalenv())
  list(
    packages = setdiff(loadedNamespaces(), before),
    env = env, environments = snapshot(env), globals = contents(globalenv()),
    options = changed_options(), rng = if (!identical(RNGkind(), baseline$rng)) RNGkind(),
    variables = setdiff(variables(), baseline$variables),
    locale = locales()[locales() != baseline$locale]
  )
}

load_function <- function(request) {
  load_packages(request$packages)
  file <- NULL
  if (!is.null(request$code)) {
    file <- load_inline(request$code, request$requires)
    find <- function(name) if (name == request$name) file$value
  } else if (!is.null(request$source)) {
    if (is.null(files[[request$stamp]])) files[[request$stamp]] <- load_file(request$source)
    file <- files[[request$stamp]]
    find <- function(name) get0(name, file$env, "function", FALSE, file$globals[[name]])
  } else if (is.null(request$package)) {
    find <- function(name) get0(name, globalenv(), "function")
  } else {
    find <- function(name) get0(name, asNamespace(request$package), "function", FALSE)
  }
  exported <- !is.null(request$package) && !request$internal
  fn <- if (exported) getExportedValue(request$package, request$name) else find(request$name)
  if (!is.function(fn)) {
    elsewhere <- is.null(request$source) && is.null(request$package)
    hint <- if (elsewhere) "; name its package (package::name), or its file (source=, --source)"
    stop("there is no function of that name", hint)
  }
  own <- c(fn, find(paste0(request$name, ".default")))
  methods <- c(own, s3_methods(request$name, fn, file))
  loaded[[request$key]] <- list2env(list(
    name = request$name, fn = fn, file = file, own = own, methods = methods,
    covers = request$covers, package = request$package, is_internal = request$internal,
    exports = if (is.null(file)) exports_of(request$requires) else file$exports,
    packages = c(request$package, package_of(fn), file$packages)
  ))
  names_in <- function(methods) as.list(unique(unlist(lapply(methods, formal_names))))
  list(names_in(methods), names_in(own))
}

# A function of a step, or one to be watched: "package::name", or a name that `entry` can see.
function_named <- function(name, entry) {
  parts <- strsplit(name, ":::?")[[1]]
  if (length(parts) == 1) return(get(name, scope_of(entry), mode = "function"))
  if (!grepl(":::", name, fixed = TRUE)) return(getExportedValue(parts[1], parts[2]))
  get(parts[2], asNamespace(parts[1]), mode = "function")
}

package_of <- function(fn) {
  home <- if (is.primitive(fn)) .BaseNamespaceEnv else topenv(environment(fn))
  if (isNamespace(home)) unname(getNamespaceName(home))
}

# A generic's `...` would swallow all_x, if only a method such as merge.data.frame has all.x.
s3_methods <- function(name, generic, file) {
  home <- if (is.primitive(generic)) baseenv() else topenv(environment(generic))
  tables <- c(home[[".__S3MethodsTable__."]], if (identical(home, globalenv())) file$env)
  named <- function(env) mget(names(env)[startsWith(names(env), paste0(name, "."))], env)
  Filter(is.function, unlist(lapply(tables, named), recursive = FALSE))
}
