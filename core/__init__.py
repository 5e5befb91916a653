"""The numerics. Nothing here imports Dash or Plotly, or prints."""
