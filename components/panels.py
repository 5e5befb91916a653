"""The page's four panels, and the modules of `views` that are their tabs. It is light enough for `--help`."""

TABS = {
    "trajectories": ["states", "error", "sum", "protocols"],
    "map": ["map"],
    "spectrum": ["eigenvalues", "roots"],
    "curves": ["gain", "delay", "limit"],
}
