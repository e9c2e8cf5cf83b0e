"""Fill the numbers of the manual from the code and the stored runs."""
