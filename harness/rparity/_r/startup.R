# Rscript startup.R FILE: write to FILE what the user's start-up files have set.
# A profile may print, divert output or mask any function, so this uses a file and base R alone.
base::local(envir = base::new.env(parent = base::baseenv()), {
  settings <- c(
    paste0("version=", getRversion()),
    paste0("library=", .libPaths()),
    paste0("repository=", unlist(getOption("repos")), recycle0 = TRUE),
    # Sys.getenv() fails on a value that is not valid text.
    paste0("variable=", .Internal(Sys.getenv(character(), "")))
  )
  writeBin(settings, commandArgs(trailingOnly = TRUE)[1], useBytes = TRUE)
})
