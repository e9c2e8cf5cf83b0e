"""The tables, figures and words of a report about one subject."""
