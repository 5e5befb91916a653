"""Numerical solvers for the eigenvalues, the characteristic roots and the critical delay of a system of equations.

The way in is `select.solver_for`, which returns a `RootSolver` (see `interface`) of one of three kinds:

- `one_delay` handles one delay on every term, in closed form. It takes the eigenvalues of M from `eigen`, and turns
  them into roots with `lambert_roots` or, for a sampled controller, with `sampled_roots`.
- `several_delays` handles unequal delays, with the spectral method in `collocation`.
- `modal` handles `now()` terms beside equally late multiples of L_in, by splitting into `small_systems`.

The critical delay is computed in `critical_delay`: by `closed_form` for one delay, by `frequency_sweep` for several,
and by `tick_scan` for several under sampling.

The other modules serve all of these:

- `tolerance` decides when a number counts as zero, and defines the error estimate.
- `blocks` splits a system by strongly connected component.
- `zero_roots` counts and removes the roots at s = 0, and gives the motion that they leave.
- `root_count` counts the unstable roots of a small system, for searches that need only a sign.
- `counted_abscissa` uses such counts to confirm a guessed rightmost root, for maps and sweeps.
- `lower_bounds` stops at the guessed root, which spares the optimiser most of its grid.
- `parameter_sweep` computes the abscissa along one setting, and the values at which stability changes.
"""
