"""Tables in, tables out: summaries, tests and profiles, for any subject on any suite."""
