# A particle swarm with the constriction coefficients of Clerc and Kennedy (2002).
source(commandArgs(trailingOnly = TRUE)[1]) # The client.
problem <- ipog_mvmo()

size <- 40
x <- best <- problem$starts(size)
values <- problem$evaluate(x)
velocity <- 0 * x
each_row <- function(point) matrix(point, size, problem$dim, byrow = TRUE)
repeat {
  leader <- each_row(best[which.min(values), ])
  pull <- runif(length(x)) * (best - x) + runif(length(x)) * (leader - x)
  velocity <- 0.7298 * (velocity + 2.05 * pull)
  x <- pmin(pmax(x + velocity, each_row(problem$lower)), each_row(problem$upper))
  found <- problem$evaluate(x)
  better <- found < values
  best[better, ] <- x[better, ]
  values[better] <- found[better]
  problem$end_iteration()
}
