"""Names, numbers and files as people type and save them."""
