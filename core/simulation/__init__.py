"""Trajectories. `run.Run` is the way in."""
