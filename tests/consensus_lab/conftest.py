import json
import shlex
from types import SimpleNamespace

import pytest

from consensus_lab.cli import output
from consensus_lab.cli.main import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(output, "_LINE_SECONDS", 3600)  # Otherwise a busy machine would add lines of progress.

    def run(line):
        with pytest.raises(SystemExit) as end:
            main(shlex.split(line))
        out, err = capsys.readouterr()
        fields = json.loads(out, parse_constant=pytest.fail) if "--json" in line and out else None
        return SimpleNamespace(status=end.value.code, out=" ".join(out.split()), err=err, json=fields)

    return run
