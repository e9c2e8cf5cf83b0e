"""`compare`: from a request to a config, and from that to a report."""
