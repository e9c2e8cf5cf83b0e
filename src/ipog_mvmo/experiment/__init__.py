"""From a config to a plan, from the plan to runs, and from their records to a results folder."""
