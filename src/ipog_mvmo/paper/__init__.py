"""All that is about Saenphon, Phimoltares and Lursinsap (2023): its numbers, and their audit."""
