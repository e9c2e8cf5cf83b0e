"""Draw and typeset any comparison. Nothing is computed here."""

from ipog_mvmo._compat import forward_names

__getattr__ = forward_names(__name__)
