"""The stored formats: a run's record, a folder of results, and the stored experiments."""
