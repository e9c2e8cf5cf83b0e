"""Tables 1-9, and the tables of the audit."""
