"""Tables in, tables out: summaries, tests and profiles, for any subject on any suite."""

from ipog_mvmo._compat import forward_names

__getattr__ = forward_names(__name__)
