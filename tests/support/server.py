"""Runs the dashboard as a user would, in its own process."""

import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]


@contextmanager
def serving(command: Sequence[str] = (sys.executable, "app.py"), folder: Path = ROOT, port: int = 0) -> Iterator[str]:
    """Yields the page's address."""
    arguments = [*command, "--no-browser", "--port", str(port)]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            address = re.search(r"http://\S+/", process.stdout.readline())
            assert address, "The server did not start."
            yield address[0]
        finally:
            process.terminate()
