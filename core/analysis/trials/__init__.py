"""Many runs over imperfect links, each followed until the agents agree, diverge or reach a limit.

- `batch`: the plan of the runs, and the rules that end each.
- `result`: `Trials`, the statistics over the runs.
- `running`: the batches on the local cores or an executor, with a cache from which a stopped job goes on.
"""
