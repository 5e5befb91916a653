"""Stability analysis: the verdict at one setting, the delay margin, the paper's bounds and the stability map.

- `point` holds `Analysis`, which gives the verdict and the delay margin at one setting.
- `steady` holds its part for steady, loss-free links: the roots and the critical delay.
- `agreement` decides whether the agents can agree, and on what.
- `notes` words what an analysis assumed or left out.
- `delay_margin` finds the share by which all delays can grow.
- `any_variation` gives the delay below which no variation can do harm.
- `swing_verdict` judges a time-varying delay, by that bound or by simulation.
- `packet_verdict` judges lossy links by `trials`. Both verdicts are an `outcome`.
- `bounds` computes the gain limit ε̄ and the guaranteed delay τ̃.
- `comparison` gives the critical delays of several protocols on one network.
- `maps` computes the stability map over gains and delays.
- `default_settings` fills in a gain or a delay that the user left out.
- `default_ranges` chooses the ranges of gains and delays that are worth showing.

Roots and critical delays themselves are computed in `core.solvers`.
"""
