"""Components that several solvers share."""
