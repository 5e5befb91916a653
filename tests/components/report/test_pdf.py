"""The PDF that the server makes from the browser's drawing."""

import os
import re
import subprocess
import sys

import pytest

from components.figures.text_size import PRINT_FONT
from components.report.pdf import pdf_from_svg
from core.base.errors import InputError
from tests.support.server import ROOT

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="150">{}</svg>'


def test_the_page_has_the_width_that_is_asked_for():
    pdf = pdf_from_svg(SVG.format('<text y="20" font-family="Arial">τ</text>'), 240)
    assert re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups() == (b"240", b"120")


def test_a_drawing_that_refers_to_a_file_or_is_no_drawing_is_refused(tmp_path):
    for svg in SVG.format(f'<image href="{tmp_path}/own.png"/>'), "<svg>", "<svg/>":
        with pytest.raises(InputError, match="could not be converted"):
            pdf_from_svg(svg, 240)


def test_a_server_without_fonts_still_writes_the_text(tmp_path):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>")
    svg = SVG.format(f"<text y='20' style='font-family: {PRINT_FONT}'>τ</text>")
    script = f"from components.report.pdf import *; print(b'/FontFile' in pdf_from_svg({svg!a}, 240))"
    bare = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=bare, text=True) == "True\n"
