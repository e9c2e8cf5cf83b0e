"""The local searches of `auto`, and of the polish in `minimize`."""
