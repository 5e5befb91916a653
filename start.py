"""Starts Consensus Lab on any system, after installing what it needs in `.venv`.

Run `py start.py` on Windows, or `python3 start.py` elsewhere. It takes the options of `consensus-lab serve`.
"""

import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
LEAST_PYTHON = 3, 11


def main() -> int:
    if sys.version_info[:2] < LEAST_PYTHON:
        sys.exit("Consensus Lab needs Python 3.11 or later.")
    scripts = ENVIRONMENT / ("Scripts" if sys.platform == "win32" else "bin")
    python, stamp = str(scripts / "python"), ENVIRONMENT / "installed"
    changed = max((ROOT / name).stat().st_mtime for name in ("pyproject.toml", "requirements.txt"))
    if not stamp.exists() or stamp.stat().st_mtime < changed:
        print("Installing what Consensus Lab needs in .venv. This takes a minute, and happens once.", flush=True)
        if not any(scripts.glob("pip*")):
            venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
        install = [python, "-m", "pip", "install", "--quiet", "-r", "requirements.txt", "-e", "."]
        if subprocess.call(install, cwd=ROOT):
            sys.exit("The installation failed, for the reason above. It needs access to PyPI.")
        stamp.touch()
    with subprocess.Popen([python, str(ROOT / "app.py"), *sys.argv[1:]]) as server:
        with suppress(KeyboardInterrupt):  # Ctrl+C reaches the server too, which then stops.
            server.wait()
        return server.wait()


if __name__ == "__main__":
    sys.exit(main())
