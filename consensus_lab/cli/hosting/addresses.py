"""The addresses at which a class can reach this machine, read from its interfaces. Nothing is contacted."""

import re
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

import ifaddr

_VIRTUAL_NAME = re.compile(
    r"docker|br-|veth|virbr|vmnet|vboxnet|lx[cd]br|cni|flannel|cali|podman|bridge\d|tun|tap|utun|wg|ppp|ipsec|zt|awdl"
)
# Windows describes its adapters in words.
_VIRTUAL_WORDS = re.compile(
    r"virtual|vpn|vmware|hyper-v|wsl|tailscale|zerotier|wireguard|wintun|tunnel|anyconnect|pangp|nordlynx|bluetooth"
)
_WIRELESS = re.compile(r"^wl|^en0$|wi-?fi|wireless|802\.11")
_HOTSPOTS = [
    (r"wi-?fi direct|hosted network|local area connection\*", IPv4Network("192.168.137.0/24")),  # Windows
    (r"^bridge1\d\d$", IPv4Network("192.168.2.0/23")),  # macOS, whose virtual machines get bridges from 192.168.64.
    (r"^wl|^ap\d", IPv4Network("10.42.0.0/16")),  # NetworkManager
]
"""The adapter and the addresses with which each system shares its connection. Whoever turns that on wants it used."""


@dataclass(frozen=True)
class Address:
    ip: str
    interface: str
    virtual: bool
    """Whether it is a VPN, or the bridge of a container or a virtual machine. Students can seldom reach those."""


def addresses() -> list[Address]:
    """Return this machine's IPv4 addresses, the likeliest for a class first. IPv6 addresses are too long to type."""
    ranked = []
    for adapter in ifaddr.get_adapters():
        name = adapter.nice_name.lower()
        for each in adapter.ips:
            if not isinstance(each.ip, str):
                continue
            ip = IPv4Address(each.ip)  # Windows gives a prefix length of 255 if it does not know one.
            if ip.is_loopback or ip.is_link_local or ip.is_unspecified:
                continue
            # A network of one address is the end of a tunnel.
            virtual = bool(_VIRTUAL_NAME.match(name) or _VIRTUAL_WORDS.search(name)) or each.network_prefix == 32
            is_hotspot = any(re.search(pattern, name) and ip in network for pattern, network in _HOTSPOTS)
            virtual = virtual and not is_hotspot
            rank = virtual, not is_hotspot, not _WIRELESS.search(name), not ip.is_private
            ranked.append((rank, Address(each.ip, adapter.nice_name, virtual)))
    return [address for _, address in sorted(ranked, key=lambda pair: pair[0])]
