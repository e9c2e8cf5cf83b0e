"""Read other people's results.

A source passes through these modules in turn: containers, lines, markup, cells, tables, columns
(with headings), runs and store. Files in a competition's format go to competition instead.
"""
