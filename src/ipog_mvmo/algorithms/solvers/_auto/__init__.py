"""What the designs of `auto` are composed of."""
