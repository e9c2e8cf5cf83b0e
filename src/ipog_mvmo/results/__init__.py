"""The stored formats: their one reader and writer, and the archive of stored runs."""
