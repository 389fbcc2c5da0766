# The R side of the worker: one function from a serialized request to a serialized reply.
# Functions are found by name and arguments arrive as values; nothing is ever parsed from text.
local(envir = new.env(parent = baseenv()), {
  loaded <- new.env() # key -> a function, with the state that its file set up
  files <- new.env()
  baseline <- NULL
  kept_attributes <- c("names", "dim", "dimnames", "class", "levels", "row.names", "tzone", "units")

  # ---- Isolation: every call starts from the same state --------------------------------------

  variables <- function() .Internal(Sys.getenv(character(), "")) # Sys.getenv() sorts, slowly
  contents <- function(env) as.list.environment(env, all.names = TRUE)

  set_variables <- function(pairs) {
    do.call(Sys.setenv, structure(as.list(sub("^[^=]*=", "", pairs)), names = sub("=.*", "", pairs)))
  }

  observe <- function() {
    list(
      options = as.list(.Options), rng = RNGkind(), directory = getwd(), locale = locales(),
      all_locales = Sys.getlocale(), variables = variables(), search = search(),
      namespaces = loadedNamespaces()
    )
  }

  locales <- function() {
    vapply(c("LC_COLLATE", "LC_CTYPE", "LC_MONETARY", "LC_TIME"), Sys.getlocale, "")
  }

  changed_options <- function() {
    now <- as.list(.Options)
    now[!mapply(identical, now, baseline$options[names(now)])]
  }

  restore <- function() {
    while (sink.number() > 0) sink()
    if (!identical(as.list(.Options), baseline$options)) {
      added <- setdiff(names(.Options), names(baseline$options))
      options(c(baseline$options, structure(vector("list", length(added)), names = added)))
      baseline$options <<- as.list(.Options) # the same values, perhaps in another order
    }
    if (!identical(RNGkind(), baseline$rng)) do.call(RNGkind, as.list(baseline$rng))
    if (!identical(getwd(), baseline$directory)) setwd(baseline$directory)
    if (!identical(Sys.getlocale(), baseline$all_locales)) {
      Map(Sys.setlocale, names(baseline$locale), baseline$locale)
    }
    if (!identical(variables(), baseline$variables)) {
      Sys.unsetenv(sub("=.*", "", setdiff(variables(), baseline$variables)))
      set_variables(baseline$variables)
      baseline$variables <<- variables()
    }
    if (!identical(search(), baseline$search)) {
      for (name in setdiff(search(), baseline$search)) detach(name, character.only = TRUE)
      for (name in grep("^package:", setdiff(baseline$search, search()), value = TRUE)) {
        attachNamespace(sub("package:", "", name), pos = match(name, baseline$search))
      }
    }
    if (length(globalenv())) rm(list = names(globalenv()), envir = globalenv())
  }

  # The file's environment and those it holds (caches, closures), each with what it contains.
  snapshot <- function(env, seen = list()) {
    if (environmentName(env) != "" || any(vapply(seen, function(s) identical(s$env, env), NA))) {
      return(seen)
    }
    seen <- c(seen, list(list(env = env, contents = contents(env))))
    for (value in contents(env)) {
      if (typeof(value) == "closure") value <- environment(value)
      if (is.environment(value)) seen <- snapshot(value, seen)
    }
    seen
  }

  enter <- function(file) {
    for (saved in file$environments) {
      if (!identical(contents(saved$env), saved$contents)) {
        rm(list = setdiff(names(saved$env), names(saved$contents)), envir = saved$env)
        list2env(saved$contents, saved$env)
      }
    }
    if (length(file$globals)) list2env(file$globals, globalenv())
    if (length(file$options)) options(file$options)
    if (length(file$variables)) set_variables(file$variables)
    if (length(file$locale)) Map(Sys.setlocale, names(file$locale), file$locale)
    if (length(file$rng)) do.call(RNGkind, as.list(file$rng))
  }

  # ---- Loading -------------------------------------------------------------------------------

  load_packages <- function(packages) {
    for (package in packages) loadNamespace(package)
    baseline <<- observe() # options that a package sets on loading are part of the clean state
  }

  load_file <- function(path) {
    # source() would stop reading at such a line, and run what came before it.
    foreign <- which(!validUTF8(readLines(path, warn = FALSE)))
    if (length(foreign)) stop("line ", foreign[1], " is not UTF-8; save the file in that encoding")
    env <- new.env(parent = globalenv())
    source(path, local = env, chdir = TRUE, encoding = "UTF-8")
    baseline$search <<- search() # the file's library() calls stay in force
    # As in a script, the file's functions are global too: R looks there for S3 methods.
    functions <- Filter(is.function, contents(env))
    list2env(functions[setdiff(names(functions), names(globalenv()))], globalenv())
    list(
      env = env, environments = snapshot(env), globals = contents(globalenv()),
      options = changed_options(), rng = if (!identical(RNGkind(), baseline$rng)) RNGkind(),
      variables = setdiff(variables(), baseline$variables),
      locale = locales()[locales() != baseline$locale]
    )
  }

  load_function <- function(request) {
    load_packages(request$packages)
    file <- NULL
    if (!is.null(request$source)) {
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
    if (!is.function(fn)) stop("there is no function of that name")
    loaded[[request$key]] <- list(fn = fn, file = file)
    methods <- c(fn, find(paste0(request$name, ".default")), s3_methods(request$name, fn, file))
    formal_names <- function(f) if (!is.null(args(f))) names(formals(args(f)))
    as.list(unique(unlist(lapply(methods, formal_names))))
  }

  # A generic's `...` would swallow all_x, if only a method such as merge.data.frame has all.x.
  s3_methods <- function(name, generic, file) {
    home <- if (is.primitive(generic)) baseenv() else topenv(environment(generic))
    tables <- c(home[[".__S3MethodsTable__."]], if (identical(home, globalenv())) file$env)
    named <- function(env) mget(names(env)[startsWith(names(env), paste0(name, "."))], env)
    Filter(is.function, unlist(lapply(tables, named), recursive = FALSE))
  }

  # ---- Calling -------------------------------------------------------------------------------

  refuse <- function(...) stop(errorCondition(paste0(...), class = "rparity_unconvertible"))

  portable <- function(x, path) {
    if (is.null(x)) return(NULL)
    if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
    if (isS4(x) || !(is.atomic(x) || typeof(x) == "list")) {
      refuse(
        path, " is of class ", class(x)[1], ", which cannot come to Python; ",
        "keep one element with RFunction(..., select=), or wrap the function in R"
      )
    }
    kept <- attributes(x)
    if (!all(names(kept) %in% kept_attributes)) {
      for (name in setdiff(names(kept), kept_attributes)) attr(x, name) <- NULL
    }
    if (!is.list(x)) return(x)
    classes <- oldClass(x)
    x <- unclass(x)
    for (i in seq_along(x)) {
      if (is.atomic(x[[i]]) && is.null(attributes(x[[i]]))) next
      x[i] <- list(portable(x[[i]], paste0(path, if (is.null(names(x))) paste0("[[", i, "]]") else paste0("$", names(x)[i]))))
    }
    oldClass(x) <- classes
    x
  }

  call_function <- function(request) {
    entry <- loaded[[request$key]]
    enter(entry$file)
    # Arguments are bound to symbols, as in a script, so deparse(substitute(x)) gives a name.
    frame <- list2env(request$arguments, parent = globalenv())
    symbols <- lapply(names(request$arguments), as.name)
    names(symbols) <- request$tags
    if (!is.null(request$seed)) set.seed(request$seed)
    value <- eval(as.call(c(entry$fn, symbols)), frame)
    for (name in request$select) {
      if (!name %in% names(value)) {
        refuse("the result has no element '", name, "', only: ", toString(names(value)))
      }
    }
    if (length(request$select) == 1) value <- value[[request$select]]
    if (length(request$select) > 1) value <- unclass(value)[request$select]
    portable(value, "result")
  }

  versions <- function(request) {
    present <- Filter(function(name) nzchar(system.file(package = name)), request$packages)
    found <- lapply(present, function(name) utils::packageDescription(name)$Version)
    c(list(R = as.character(getRversion())), structure(found, names = present))
  }

  namespaces <- function(request) {
    part_of_r <- function(name) identical(utils::packageDescription(name)$Priority, "base")
    Filter(Negate(part_of_r), loadedNamespaces())
  }

  operations <- list(
    call = call_function, load = load_function, versions = versions, namespaces = namespaces
  )
  # A function that draws, such as hist, would leave a half-written Rplots.pdf with the user.
  options(device = function(...) grDevices::pdf(NULL))
  baseline <- observe()
  restore()

  function(bytes) {
    request <- unserialize(bytes)
    warnings <- character()
    reply <- tryCatch(
      withCallingHandlers(
        list("value", operations[[request$operation]](request)),
        warning = function(w) {
          if (getOption("warn") >= 2) return() # the function asked for warnings to be errors
          if (length(warnings) < 20) warnings <<- c(warnings, conditionMessage(w))
          tryInvokeRestart("muffleWarning")
        }
      ),
      error = function(e) {
        kind <- if (inherits(e, "rparity_unconvertible")) "unconvertible" else "error"
        list(kind, paste(conditionMessage(e), collapse = "\n"))
      }
    )
    # A package loaded on the way may own some of the new options. They cannot be told from the
    # function's, so this R is given up, and the next one loads the package beforehand.
    entangled <- if (length(.Options) > length(baseline$options)) {
      setdiff(loadedNamespaces(), baseline$namespaces)
    }
    suppressWarnings(restore())
    serialize(c(reply, list(warnings, as.character(entangled))), NULL, xdr = FALSE, version = 2)
  }
})
