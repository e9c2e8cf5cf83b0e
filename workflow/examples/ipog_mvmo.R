# The objective of ipog-mvmo for R. It sets the seed, and the program quits when its run ends.
ipog_mvmo <- function() {
  if (Sys.getenv("IPOG_MVMO_IN") == "") stop("Start this program through ipog_mvmo.Program.")
  input <- file(Sys.getenv("IPOG_MVMO_IN"), "rb", raw = TRUE)
  output <- file(Sys.getenv("IPOG_MVMO_OUT"), "wb", raw = TRUE)
  receive <- function(count) {
    numbers <- readBin(input, "double", count, endian = "little")
    if (length(numbers) < count) quit(save = "no")
    numbers
  }
  send <- function(...) {
    writeBin(as.double(c(...)), output, endian = "little")
    flush(output)
  }
  head <- receive(4)
  dim <- head[2]
  set.seed(head[4])
  list(
    dim = dim,
    budget = head[3],
    lower = receive(dim),
    upper = receive(dim),
    evaluate = function(x) { # A point, or a matrix with a point in each row.
      x <- rbind(x)
      stopifnot(ncol(x) == dim)
      send(1, nrow(x), t(x))
      receive(nrow(x))
    },
    starts = function(n) { # The next of the starting points that all algorithms share.
      send(2, n)
      matrix(receive(n * dim), n, byrow = TRUE)
    },
    end_iteration = function() send(3, 0)
  )
}
