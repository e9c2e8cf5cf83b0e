"""The command `compare`: its entries and config, its launch, and the checks of its subject."""
