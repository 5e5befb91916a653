"""Link lists and matrices made of cells: text, sheets, code and LaTeX."""
