"""The page. Importing this package or `components.figures` does not import Dash."""
