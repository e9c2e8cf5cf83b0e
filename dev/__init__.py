"""Tools for maintainers. The package ships none of them."""
