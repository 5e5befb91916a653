"""Sampled agents that exchange packets over imperfect links. `docs/imperfect-links.md` defines the model.

- `behaviours`: what can happen to a packet. Each kind, such as loss or jitter, is one class.
- `replay`: the behaviours that follow a probe log.
- `channel`: the behaviours of one model together, as the tick at which each packet can be used.
- `fleet`: the agents, which advance many runs at once.
- `stepper`: one such run, as a solution that can be evaluated at any time.
"""
