import random

import pytest

from spacy_crfchunk.errors import TemplateError
from spacy_crfchunk.features.template_sets import named_set, read_templates, set_names
from spacy_crfchunk.linear.predicates.templates import Part

CRFPP = """
# Unigram
U00:%x[-1,0]
U05:%x[-1,0]/%x[0,1]
U09:%x[0,2]

# Bigram
B
B01:%x[0,1]
"""


def parse(text):
    return read_templates(text.splitlines(), "t.txt")


@pytest.mark.parametrize("name", set_names())
def test_named_sets_survive_being_written_out(name):
    templates = named_set(name)
    assert parse("\n".join(map(str, templates))) == templates


def test_table_one_has_twenty_templates():
    assert len(named_set("paper")) == 20


def test_crfpp_templates():
    templates = parse(CRFPP)
    assert [template.parts for template in templates] == [
        (Part("word", -1),),
        (Part("word", -1), Part("tag", 0)),
        (Part("col2", 0),),
        (Part("tag", 0),),
    ]
    assert [template.scope for template in templates] == ["tag", "tag", "tag", "pair"]
    assert parse("\n".join(map(str, templates))) == templates


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("word", "cannot read 'word'"),
        ("word[0]tag[0]", "spaces between"),
        ("word[100]", "64 tokens"),
        ("word[0] @label", "unknown scope"),
        ("word[0] @odds", "for segment templates"),
        ("word[first] tag[0]", "from first or last"),
        ("word[all] @tag", "Remove @tag"),
        ("include nothing", "one of"),
        ("U01:%x[0]", r"%x\[row,column\]"),
        ("word[0] " * 17, "at most 16"),
    ],
)
def test_a_bad_line_is_named(line, message):
    with pytest.raises(TemplateError, match=f"t.txt:2: .*{message}"):
        parse(f"bias\n{line}")


def test_no_templates_is_an_error():
    with pytest.raises(TemplateError, match="no templates"):
        parse("# nothing\n\n")


def test_mutated_templates_are_refused_or_read_back_the_same():
    """A model saves its templates as text, so whatever parses must survive that."""
    chance, accepted = random.Random(0), 0
    lines = [*CRFPP.split(), "near: word[-1] tag.prefix2[+1] @tag", "word[first-1] length @odds"]
    for _ in range(20_000):
        characters = list(chance.choice(lines))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(characters) + 1)
            characters[at : at + chance.randint(0, 2)] = chance.choice("UB%x[],:#@-+019 \t._é²")
        try:
            templates = parse("".join(characters))
        except TemplateError:
            continue
        accepted += 1
        assert parse("\n".join(map(str, templates))) == templates, "".join(characters)
    assert accepted > 1000
