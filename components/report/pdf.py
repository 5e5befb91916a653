"""Converts a figure that the user's browser drew as SVG to a PDF, so that the server needs no browser of its own."""

from xml.etree.ElementTree import ParseError, tostring

from defusedxml import DefusedXmlException, ElementTree

from core.base.errors import InputError

_EMBEDDED = "data:image/png;", "#"


def pdf_from_svg(svg: str, width: float) -> bytes:
    """Return a PDF of one page, `width` points wide. The SVG may refer to no file or address."""
    import vl_convert

    try:
        root = ElementTree.fromstring(svg)
        across, down = float(root.attrib["width"]), float(root.attrib["height"])
        root.attrib |= {"viewBox": f"0 0 {across} {down}", "width": str(width), "height": str(width * down / across)}
        links = [value for each in root.iter() for name, value in each.attrib.items() if name.endswith("href")]
        if not all(link.startswith(_EMBEDDED) for link in links):
            raise ValueError("it refers to something outside itself")
        return vl_convert.svg_to_pdf(tostring(root, encoding="unicode"))
    except (ParseError, DefusedXmlException, KeyError, ValueError, ZeroDivisionError) as error:
        raise InputError(f"The drawing could not be converted to PDF: {error}.") from None
