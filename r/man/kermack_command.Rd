\name{kermack_command}
\alias{kermack_command}
\alias{kermack_program}
\title{The Program and Its Commands}
\description{
  The package drives the program that the option \code{kermack.program} names, or else the
  environment variable \env{KERMACK_PROGRAM}, or else \command{kermack} on the \env{PATH}.

  Each command also has a function of its own, such as \code{\link{kermack_fit}}, with an argument
  for each flag: \code{max_depth = 12} is \code{--max-depth 12}, \code{TRUE} gives a switch, and a
  vector repeats the flag. Without \code{out}, a run is deleted when R exits.
}
\usage{
kermack_program()
kermack_command(...)
}
\arguments{
  \item{\dots}{The words of a command.}
}
\value{
  In that order: the program's path (empty if there is none), and what the command printed.
}
\section{Conditions}{
  Errors have the program's message and the class \code{kermack_error}; those of bad input are also
  \code{kermack_input_error}. The program's warnings, and a verdict other than \code{ok}, are
  warnings of class \code{kermack_warning}. With \code{strict = TRUE} such a verdict is a
  \code{kermack_verdict_error}.
}
\examples{
if (nzchar(kermack_program())) {
  cat(kermack_command("fit", "--help"))

  model <- system.file("extdata", "school.epi", package = "kermack")
  school <- read.csv(system.file("extdata", "school.csv", package = "kermack"))
  fit <- kermack_fit(model, list(school = school), draws = 500)
  summary(fit)

  halved <- kermack_predict(fit, set = list(beta = "0.5 * beta"), from = "1978-01-24", draws = 200)
  summary(halved)
}
}
