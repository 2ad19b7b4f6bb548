"""`crfchunk chunk -f html`."""

import re
from html.parser import HTMLParser
from pathlib import Path

import spacy
from spacy.tokens import Doc, Span

SENTENCE = "Boeing's new unit signed a tentative agreement."


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.opened, self.closed, self.text = [], [], ""
        self.labels, self.heads = [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.opened.append(tag)
        self.labels += [value for name, value in attributes if name == "data-label"]

    def handle_endtag(self, tag):
        self.closed.append(tag)

    def handle_data(self, data):
        self.text += data
        if self.opened.count("b") > self.closed.count("b"):
            self.heads.append(data)


def test_html_is_one_page_on_which_text_labels_and_titles_stay_text(chunk):
    nlp = spacy.blank("en")
    doc = Doc(nlp.vocab, words=["hats", "fit"])
    doc.spans["chunks"] = [Span(doc, 0, 1, "<U>")]
    nlp.add_pipe("crf_chunker", config={"features": "words", "threads": 1}).fit([doc] * 5)
    nlp.to_disk("model")
    names = ["a&amp;b.txt", "c.txt"]
    for name in names:
        Path(name).write_text("hats fit <b>well</b> &lt; {text}\n")
    page = Page(chunk("-m", "model", "-i", names[0], "-i", names[1], "-f", "html"))
    assert set(page.opened) == {
        *("html", "head", "meta", "title", "style", "body", "h2", "p", "mark", "b")
    }
    assert sorted(tag for tag in page.opened if tag != "meta") == sorted(page.closed)
    assert page.opened.count("html") == 1
    assert set(page.labels) == {"<U>"} and "a&amp;b.txt" in page.text
    assert "hats fit <b>well</b> &lt; {text}" in page.text
    assert "<title>a&amp;amp;b.txt<" in chunk("-i", names[0], "-f", "html")


def test_html_keeps_the_texts_spacing_and_marks_heads(chunk):
    text = 'Boeing\'s  new unit\n\tsigned ("a tentative agreement").'
    page = Page(chunk(text, "-f", "html", "--scores"))
    assert f"\n{text}\n" in page.text and page.heads == ["unit", "agreement"]
    assert all(re.fullmatch(r"NP [01]\.\d\d", label) for label in page.labels)
