"""The `serve` command, which runs the dashboard on the Waitress web server."""

import errno
import logging
import os
import socket
import threading
import webbrowser
from ipaddress import ip_address
from typing import TYPE_CHECKING, Annotated

from typer import Option

from consensus_lab.cli.flags.network import reads_network
from consensus_lab.cli.output import print_notes
from core.base.errors import InputError

if TYPE_CHECKING:
    from core.scenario.inputs import Contents

_LOOPBACK = "127.0.0.1"
_EVERY_INTERFACE = "0.0.0.0"


@reads_network
def serve(
    contents: "Contents | None" = None,
    host: Annotated[str | None, Option(help="The address to listen on. The default is this machine only.")] = None,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    classroom: Annotated[
        bool, Option("--classroom", help="Let anyone on the local network open the page, and show how to join.")
    ] = False,
) -> None:
    """Run the dashboard (the default command)."""
    from components.dashboard import create_app
    from consensus_lab.cli.hosting.classroom import announce, invitation, url_of
    from consensus_lab.cli.hosting.waitress_settings import class_server
    from core.scenario.schema import scenario_from_contents

    print_notes(contents.network.notes if contents else ())
    start = scenario_from_contents(contents) if contents else None
    host = host or (_EVERY_INTERFACE if classroom else _LOOPBACK)
    with _listen(host, port) as listener:
        bound, port = listener.getsockname()[:2]
        if classroom and (ip_address(bound).is_loopback or bound == "::"):
            raise InputError(f"A class cannot join at {host}. Leave out --host, or name an address on their network.")
        invited = invitation(bound, port) if classroom else None
        app = create_app(start, join=invited.join if invited else "")
        server = class_server(app.server, listener)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A first visit queues a dozen files.
        address = url_of(_LOOPBACK if host == _EVERY_INTERFACE else host, port)
        print(f"Consensus Lab is at {address} (Ctrl+C stops it)", flush=True)
        if invited:
            announce(invited)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _is_answered_locally(host: str, port: int) -> bool:
    """Whether another server already has the address that we would open in the browser.

    Windows and macOS let one server listen on every interface and another on 127.0.0.1, and the second gets the visits.
    """
    if not port or host not in (_EVERY_INTERFACE, _LOOPBACK, "localhost"):
        return False
    with socket.socket() as probe:
        probe.settimeout(0.3)  # Windows takes two seconds to refuse.
        return probe.connect_ex((_LOOPBACK, port)) == 0


def _listen(host: str, port: int) -> socket.socket:
    """Open the listening socket, or raise an `InputError`.

    Waitress would set SO_REUSEADDR on a socket of its own, and on Windows that silently shares a port that is in use.
    """
    try:
        if _is_answered_locally(host, port):
            raise OSError(errno.EADDRINUSE, os.strerror(errno.EADDRINUSE))
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", errno.EADDRINUSE)):
            raise InputError(
                f"Port {port} is already in use, perhaps by another Consensus Lab. "
                f"Stop that program, or choose another port, such as --port {port % 65535 + 1}."
            ) from None
        reason = os.strerror(error.errno).lower() if error.errno and error.errno > 0 else "unknown host"
        raise InputError(f"Cannot listen on {host}, port {port}: {reason}.") from None
