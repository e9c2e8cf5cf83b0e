"""Draw and typeset any comparison. Nothing is computed here."""
