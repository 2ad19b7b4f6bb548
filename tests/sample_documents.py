"""Small PDF and Word files, made for each test."""

import io
import zlib

import pytest


def pdf_bytes(*pages, trailer=b""):
    """A page is its content stream, or its lines. A line is text, or (text, size, gap above)."""
    bodies = [b"<< /Type /Catalog /Pages 2 0 R >>", b""]
    font = b"/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Times-Roman >> >>"
    for page in pages:
        stream = zlib.compress(page if isinstance(page, bytes) else _drawn(page))
        bodies += [
            b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Resources << %b >> "
            b"/Contents %d 0 R >>" % (font, len(bodies) + 2),
            b"<< /Length %d /Filter /FlateDecode >>\nstream\n%b\nendstream" % (len(stream), stream),
        ]
    kids = b" ".join(b"%d 0 R" % (3 + 2 * i) for i in range(len(pages)))
    bodies[1] = b"<< /Type /Pages /Count %d /Kids [%b] >>" % (len(pages), kids)
    data, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(bodies) + 1)
    for number, body in enumerate(bodies, 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    ending = b"trailer\n<< /Size %d /Root 1 0 R %b >>\nstartxref\n%d\n%%%%EOF\n"
    return data + table + ending % (len(bodies) + 1, trailer, len(data))


def _drawn(lines):
    y, commands = 780, []
    for line in lines:
        text, size, gap = (line, 10, 12) if isinstance(line, str) else line
        y -= gap
        commands.append(f"BT /F {size} Tf 50 {y} Td <{text.encode().hex()}> Tj ET")
    return "\n".join(commands).encode()


SCANNED_PAGE = b"q 500 0 0 700 50 50 cm BI /W 1 /H 1 /CS /G /BPC 8 ID \x80 EI Q"
ENCRYPTED = b"/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <%b> /U <%b> >>" % (
    (b"ab" * 32,) * 2
)


def docx_bytes(*paragraphs):
    """A paragraph is text, or XML in which the prefix w is declared."""
    docx = pytest.importorskip("docx")
    document, output = docx.Document(), io.BytesIO()
    for each in paragraphs:
        if each.startswith("<"):
            wrapped = docx.oxml.parse_xml(f"<w:body {docx.oxml.ns.nsdecls('w')}>{each}</w:body>")
            document.element.body[-1].addprevious(wrapped[0])
        else:
            document.add_paragraph(each)
    document.save(output)
    return output.getvalue()
