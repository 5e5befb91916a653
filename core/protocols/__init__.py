"""The consensus protocols by name. A new one is a file here and a line below."""

from core.protocols.plain import PLAIN
from core.protocols.protocol import Protocol
from core.protocols.ratio import RATIO
from core.protocols.surplus import SURPLUS

PROTOCOLS: dict[str, Protocol] = {protocol.name: protocol for protocol in (SURPLUS, PLAIN, RATIO)}
