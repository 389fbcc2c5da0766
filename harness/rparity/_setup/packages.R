# Rscript packages.R TASK ARGUMENT...
# Answers start with "> ", which tells them from whatever the user's profile prints.
arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
arguments <- arguments[-1]
fail <- function(...) stop(..., call. = FALSE)

if (task == "versions") {
  cat("> R ", format(getRversion()), "\n", sep = "")
  for (name in Filter(function(name) nzchar(system.file(package = name)), arguments)) {
    cat("> ", name, " ", packageDescription(name)$Version, "\n", sep = "")
  }
}

if (task == "offered") {
  repositories <- setdiff(getOption("repos"), "@CRAN@")
  if (!length(repositories)) fail("R has no repository configured (see ?setRepositories)")
  options(timeout = 5)
  offered <- rownames(suppressWarnings(available.packages(repos = repositories)))
  if (!length(offered)) fail(toString(repositories), " does not answer")
  if (!arguments[1] %in% offered) fail(toString(repositories), " does not offer it")
}

if (task == "install") {
  repositories <- setdiff(getOption("repos"), "@CRAN@")
  install.packages(arguments[1], lib = arguments[2], repos = repositories, quiet = TRUE)
  if (!nzchar(system.file(package = arguments[1], lib.loc = arguments[2]))) {
    fail("it did not build; install.packages(\"", arguments[1], "\") in R shows why")
  }
}
