import csv
import gzip
import html
import io
import json
import random
import sys
import textwrap
import zipfile

import pytest
from sample_documents import ENCRYPTED, SCANNED_PAGE, docx_bytes, pdf_bytes

from spacy_crfchunk.commands.batch.items import InputOptions, read_items
from spacy_crfchunk.documents import blocks
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning


@pytest.fixture
def items(tmp_path):
    def read(name, content, **options):
        if name.endswith(".pdf"):
            pytest.importorskip("pypdfium2")
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_items(tmp_path / name, InputOptions(**options), (), name=name))

    return read


@pytest.fixture
def texts(items):
    return lambda *arguments, **options: [item.content for item in items(*arguments, **options)]


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("<p>The <b>heat</b> <a href='x'>pu<i>mp</i></a>\n hums", ["The heat pump hums"]),
        ("<h1>Heat</h1><ul><li>pump<li>valve</ul>tank", ["Heat", "pump", "valve", "tank"]),
        ("<table><tr><td>a<td>b</table>", ["a", "b"]),
        ("R&amp;D&nbsp;caf&eacute; &#x41; con&shy;denser &lt;b&gt;", ["R&D café A condenser <b>"]),
        ("<style>p{}</style><script>a<b; '</p>'</script><!-- no -->Yes<pre>x=1</pre>", ["Yes"]),
        ("<nav>Home</nav><p hidden>a</p><p style='display: none'>b</p><svg><g>c</svg>d", ["d"]),
        ("The heat<br>pump<br>Main Street", ["The heat pump", "Main Street"]),
        ("Run <code>pip <b>x</b></code> now", ["Run `pip x` now"]),
        ("A pump<sup><a href='#n'>[1]</a></sup> of 2 m<sup>3</sup>", ["A pump of 2 m3"]),
        ("<html><body>In</body></html><p>After", ["In", "After"]),
        ("<div>" * 900 + "Deep", ["Deep"]),
        ("", []),
    ],
    ids=lambda value: str(value)[:20],
)
def test_html(texts, page, expected):
    assert texts("a.html", page) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251", "koi8-r"])
def test_a_page_is_read_in_its_encoding_and_known_without_its_suffix(texts, encoding):
    page = f'<!DOCTYPE html><meta charset="{encoding}"><p>Тепловой насос'
    assert texts("a.html.gz", gzip.compress(page.encode(encoding))) == ["Тепловой насос"]
    assert texts("index", page) == ["Тепловой насос"]  # UTF-8, whatever the tag still says


@pytest.mark.parametrize("seed", range(5))
def test_any_nesting_of_inline_tags_keeps_the_text(texts, seed):
    chance = random.Random(seed)

    def marked(text):
        if len(text) < 3:
            return html.escape(text)
        cut, tag = chance.randrange(1, len(text)), chance.choice(["b", "span", "em", "x-y"])
        return f"{marked(text[:cut])}<{tag}>{marked(text[cut:])}</{tag}>"

    words = ["heat", "<p>", "&amp;", "é", "😀", '"a"']
    expected = [" ".join(chance.choices(words, k=9)) for _ in range(5)]
    assert texts("a.htm", "".join(f"<div>{marked(text)}</div>" for text in expected)) == expected


def test_markdown(texts):
    text = """\
        ---
        layout: post
        ---
        # Heat *pumps*
        Read [the service](https://example.org/a_b "tip") manual and
        the [guide][g].[^1] It costs $5 or $6, not $x^2$. ![logo](logo.png)

        ```python
        import os
        ```

            indented code

        - [x] Set `a_b`
        > Quoted <span>text</span>

        | One | Two |
        |-----|-----|

        [g]: https://example.org/guide
        [^1]: A note.
        """
    assert texts("a.md", textwrap.dedent(text)) == [
        "Heat pumps",
        "Read the service manual and the guide. It costs $5 or $6, not .",
        *("Set `a_b`", "Quoted text", "One", "Two", "A note."),
    ]
    assert texts("a.md", "# *A*", input_format="text") == texts("a.md", "# *A*", unit="line")


def test_a_pdf_has_paragraphs_whole_words_and_pages(items):
    head = ("Service notes", 8, 0)
    first = [
        *(head, ("Heat Pumps", 16, 40)),
        ("The unit that stands beside the old house has a con-", 10, 24),
        "denser and a fan. Both of them are fed by one high-",
        "pressure line, which was made for the factory by Acme",
        "Works.",
        "A second paragraph starts here and runs on to the heat",
        ("1", 10, 300),
    ]
    found = items("a.pdf", pdf_bytes(first, [head, ("pump.", 10, 40)], [head, ("End.", 10, 40)]))
    assert [(text, place["page"]) for text, place in found] == [
        ("Service notes", 1),
        ("Heat Pumps", 1),
        (
            "The unit that stands beside the old house has a condenser and a fan. Both of them are "
            "fed by one high-pressure line, which was made for the factory by Acme Works.",
            1,
        ),
        ("A second paragraph starts here and runs on to the heat pump.", 1),
        ("End.", 3),
    ]


def test_a_pdf_follows_its_own_spelling_and_tells_of_scanned_pages(texts):
    lines = ["We re-cover the heatpump, and then we re-", "cover the whole of the other big heat-"]
    with pytest.warns(CrfChunkWarning, match="no text on page 2"):
        (text,) = texts("a.pdf", pdf_bytes([*lines, "pump."], SCANNED_PAGE))
    assert text.count("re-cover") == text.count("heatpump") == 2


def test_word(texts):
    def run(text, properties=""):
        return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'

    changed = (
        f"<w:p>{run('The he')}{run('at ', '<w:b/>')}<w:ins>{run('pump')}</w:ins>"
        f"<w:moveFrom>{run(' old')}</w:moveFrom>{run('secret', '<w:vanish/>')}"
        f"<w:r><w:tab/><w:pict><w:txbxContent><w:p>{run('Box')}</w:p></w:txbxContent></w:pict></w:r>"
        f"<w:hyperlink>{run('hums')}</w:hyperlink></w:p>"
    )
    table = f"<w:tbl><w:tr><w:tc><w:p>{run('Cell')}</w:p></w:tc></w:tr></w:tbl>"
    code = f'<w:p><w:pPr><w:pStyle w:val="SourceCode"/></w:pPr>{run("x = 1")}</w:p>'
    found = texts("a.docx", docx_bytes("First", changed, table, code, "Last"))
    assert found == ["First", "The heat pump hums", "Box", "Cell", "Last"]


def zipped(**members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.xml", content)
    return output.getvalue()


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.pdf", lambda: pdf_bytes(SCANNED_PAGE), "scanned"),
        ("a.pdf", lambda: pdf_bytes(["Text"], trailer=ENCRYPTED), "encrypted"),
        ("a.pdf", lambda: pdf_bytes(["Text"])[:150], "damaged"),
        ("a.pdf", lambda: pdf_bytes(b" " * 51_000_000), "unpacks to more than the limit of 50 MB"),
        ("a.docx", lambda: docx_bytes("Text")[:-200], "damaged"),
        ("a.docx", lambda: docx_bytes() and zipped(sheet="<a/>"), "not a Word document"),
        ("a.docx", lambda: docx_bytes() and b"\xd0\xcf\x11\xe0", "encrypted"),
        ("a.docx", lambda: docx_bytes() and zipped(a=" " * 51_000_000), "unpacks to more"),
        ("a.html", lambda: "<div>" * 100_000, "nested deeper than the limit of 1,000"),
        ("a.md", lambda: "> " * 5000 + "lost", "nested deeper than the limit of 100"),
        ("a.html", lambda: b"<p>" + bytes(range(32)) * 2 + b"\0\0", "not plain text"),
        ("a.rtf", lambda: r"{\rtf1 Text}", "Rich Text"),
        ("a.csv", lambda: "q,a\nIs it a pump?,It is a fan.\n", "'q', 'a'; name the one"),
        ("a.csv", lambda: 'id,text\n1,"A pump\n2,A fan\n', "row 2: a quotation mark"),
        ("a.csv", lambda: "id,text\n1,A fan\n2,A pump, a fan\n", "row 3: 3 cells for 2"),
        ("a.jsonl", lambda: '{"q": "Is it a pump?", "a": "It is a fan."}', "--text-column"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(items, name, make, cause):
    with pytest.raises(CorpusError, match=f"{name}.*{cause}"):
        items(name, make())


def test_a_limit_holds_for_what_gzip_unpacks_to(items, monkeypatch):
    monkeypatch.setattr(blocks, "LARGEST_MARKUP", 100_000)
    with pytest.raises(CorpusError, match=r"limit of 0\.1 MB"):
        items("a.md.gz", gzip.compress(b"word " * 100_000))


@pytest.mark.parametrize(("name", "library"), [("a.pdf", "pypdfium2"), ("a.docx", "docx")])
def test_a_missing_library_is_named_by_its_extra(tmp_path, monkeypatch, name, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(CorpusError, match=r"spacy_crfchunk\[documents\]"):
        list(read_items(tmp_path / name, InputOptions(), ()))


@pytest.mark.parametrize("seed", range(24))
def test_a_table_gives_its_cells_however_it_was_saved(items, seed):
    chance, output = random.Random(seed), io.StringIO()
    parts = ["pump", "a, b", "c;d", '"so"', "two\nlines", "é", "tab\there", "|"]
    cells = [" ".join(["The", "old", *chance.choices(parts, k=4), "hums."]) for _ in range(6)]
    rows = [["id", "Remark", "Town"], *([i, cell, "New York"] for i, cell in enumerate(cells))]
    above = chance.choice([[], [["Survey of 2020"], []], [["Survey", "", ""]]])
    quoting = chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(output, delimiter=chance.choice(",;\t|"), quoting=quoting).writerows(above + rows)
    found = items("a.csv", output.getvalue().encode(chance.choice(["utf-8-sig", "utf-16"])))
    assert [text for text, _ in found] == cells
    assert found[0].identity == {"source": "a.csv", "row": len(above) + 2, "id": "0"}


@pytest.mark.parametrize(
    ("name", "table", "expected"),
    [
        ("a.csv", "text\nWell, a pump.\nYes, a fan.\n", ["Well, a pump.", "Yes, a fan."]),
        ("a.csv", "Well, it is a pump.\nIt is a fan.\n", ["Well, it is a pump.", "It is a fan."]),
        ("a.csv", "1,It is a pump\n2,It is a fan\n", ["It is a pump", "It is a fan"]),
        ("a.csv", ",note\n0,It is a pump\n1,\n", ["It is a pump", ""]),
        ("a.csv", "Details,,Sum\nn,note,cost\n1,It is a pump,2\n", ["It is a pump"]),
        ("a.csv", "sep=;\nn;note\n1;It is a, b\n", ["It is a, b"]),
        ("a.tsv", 'n\ttext\n1\t"Big" pump\n2\t"A fan\n3\tEnd\n', ['"Big" pump', '"A fan', "End"]),
        (
            "a.tsv",
            "It is a fine pump.\tO\nIt is a fan.\tO\n",
            ["It is a fine pump.", "It is a fan."],
        ),
        ("a.csv", f"text\n{'word ' * 40_000}\n", ["word " * 40_000]),
        ("a.jsonl", '{"n": 1, "body": "It is a pump"}\n{"body": null}', ["It is a pump", ""]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_only_column_that_can_be_meant(texts, name, table, expected):
    assert texts(name, table) == expected


def test_columns_are_named_or_numbered(items, texts):
    table = "Title,Abstract\nOn big heat pumps,They hum all day.\n"
    assert texts("a.csv", table, text_columns=("2",)) == ["They hum all day."]
    lines = json.dumps({"Title": "On big heat pumps", "Abstract": "They hum all day."})
    for name, content, row in ("a.csv", table, 2), ("a.jsonl", lines, 1):
        assert items(name, content, text_columns=("title", "abstract")) == [
            ("On big heat pumps", {"source": name, "row": row, "column": "Title"}),
            ("They hum all day.", {"source": name, "row": row, "column": "Abstract"}),
        ]
        with pytest.raises(CorpusError, match="no column 'body', only 'Title', 'Abstract'"):
            items(name, content, text_columns=("body",))


def test_a_table_of_tokens_is_still_a_corpus(texts):
    (sentence,) = texts("a.csv", "word,pos,chunk\nThe,DT,B-NP\ncat,NN,I-NP\n")
    assert sentence.words == ["The", "cat"]
