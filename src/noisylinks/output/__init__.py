"""A result or a table as text, HTML, LaTeX or a plot. Nothing here knows a data set."""
