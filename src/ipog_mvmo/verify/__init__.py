"""The command `verify`: check a results folder's checksums, repeat runs, recompute tables."""
