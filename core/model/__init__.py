"""The model: the settings, the protocols, and the delay equation that they define on a network.

- `model_settings` declares the settings of the agents and links, with the types in `setting_types`.
  A new one goes there.
- `settings` joins them with the gain ε and the delay τ.
- `events` and `timeline` say what happens to the network during a run.
- `protocols` reads the text of a protocol, and has the gallery of those that ship with the product.
- `system` builds the delay equation, by filling in a `pattern`. Its matrix is stored as in `sparse_matrix`.
- `open_system` is that equation with the sliders' settings left open, for the preview of a drag.
- `equilibria` finds what a protocol leaves at rest, and what it conserves, on every network.
- `initial_states` makes and checks initial states.
- `assumptions` and `named_matrices` present the model to the user.
"""
