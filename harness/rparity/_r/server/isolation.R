# Every call starts from the same state.

baseline <- NULL
collating <- FALSE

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

# ICU, where R has it, orders text for any language, whichever locales the system has installed.
collate_as <- function(locale) {
  collating <<- TRUE
  if (locale %in% c("C", "POSIX") || startsWith(locale, "C.")) return()
  known <- if (capabilities("ICU")) {
    suppressWarnings(icuSetCollate(locale = sub("[.].*", "", locale)))
    !icuGetCollate("valid") %in% c("root", "unknown", "ASCII", "")
  } else {
    nzchar(suppressWarnings(Sys.setlocale("LC_COLLATE", locale)))
  }
  if (!known) refuse("this R does not know the locale '", locale, "'; one such as 'en_US' is meant")
}

# Sets a variable even where it is locked, as a namespace's are.
rebind <- function(env, name, value, assigner = assign) {
  locked <- bindingIsLocked(name, env)
  if (locked) unlockBinding(name, env)
  assigner(name, value, env)
  if (locked) lockBinding(name, env)
}

restore <- function() {
  if (collating) Sys.setlocale("LC_COLLATE", baseline$locale[["LC_COLLATE"]]) # ends ICU's, too
  collating <<- FALSE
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
  .Internal(remove(names(globalenv()), globalenv(), FALSE)) # rm() takes ten times as long
}

# The file's environment and those it holds (caches, closures), each with what it contains.
snapshot <- function(env, seen = list()) {
  if (is.null(env)) return(seen) # a primitive's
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
