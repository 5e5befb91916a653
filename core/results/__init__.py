"""Results as sentences and as rows of a table. Nothing is decided here.

- `verdict_text`: the verdict, with its cause and remedy.
- `varying_text` and `trials_text`: the same under a swing, and over links that lose packets.
- `explanation`: the form that a verdict takes.
- `margin_text`: the delay margin, and what limits it.
- `disconnected_text`: why the links do not let the agents agree.
- `plot_text`: a description of each plot, for screen readers.
- `setting_text`: the settings, for titles and captions.
- `tables`: the table of each result, for a terminal, a notebook and a paper.
- `rows`: the data of each plot, for CSV files.
"""
