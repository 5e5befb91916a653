"""The network of agents and links, and its structure.

- `network`: the `Network` class. Start here.
- `builder`: collects and checks links, for making a network.
- `validation`: what every network must satisfy.
- `probes`: the rows of a probe log that belong to one link.
- `examples`: the paper's network, and families such as rings and platoons.
- `connectivity`: strongly connected components, and the fewest links that join them.
- `scaling`: the same network under a coupling, and the work that both share.
- `repair`: makes a network strongly connected.
- `info`: a summary of the structure.
- `positions`: automatic layout for drawing.
"""
