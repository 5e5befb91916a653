"""The critical delay τ_c: the shortest delay at which a characteristic root reaches the imaginary axis.

- `closed_form` computes it for one delay on every term, continuous or sampled.
- `frequency_sweep` searches for it with several delays and a continuous controller. It follows the eigenvalues of the
  `turned_matrix`, except where `clearance` shows that none is near the axis.
- `tick_scan` searches for it with several delays and a sampled controller.
- `crossing` holds the result.

The `crossing` method of the solvers in `core.solvers.one_delay` and `core.solvers.several_delays` calls the right one.
"""
