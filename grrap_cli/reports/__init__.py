"""How results are shown: terminal tables, Markdown, LaTeX, plots and the HTML page."""
