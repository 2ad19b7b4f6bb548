import pytest

from spacy_crfchunk.corpus import ReadOptions, format_brackets, read_sentences
from spacy_crfchunk.errors import CorpusError


def conllu(words):
    """A sentence from "form UPOS head relation" items."""
    items = enumerate(map(str.split, words.split(" | ")), 1)
    return "".join(f"{i}\t{w}\t_\t{p}\t_\t_\t{h}\t{r}\t_\t_\n" for i, (w, p, h, r) in items) + "\n"


POSSESSIVE = (
    "Ann PROPN 4 nmod:poss | 's PART 1 case | new ADJ 4 amod | car NOUN 5 nsubj | "
    "hit VERB 0 root | it PRON 5 obj"
)
SPANISH = (
    "un DET 2 det | coche NOUN 0 root | muy ADV 4 advmod | lleno ADJ 2 amod | "
    "de ADP 6 case | gente NOUN 4 obl"
)
GENITIVE = "дом NOUN 0 root | моего DET 3 det | брата NOUN 1 nmod"


@pytest.mark.parametrize(
    ("words", "rule", "expected"),
    [
        (POSSESSIVE, "", "[Ann 's new car] hit [it]"),
        (POSSESSIVE, "split-possessives,no-pronouns", "[Ann] 's [new car] hit it"),
        (SPANISH, "", "[un coche muy lleno] de [gente]"),
        (SPANISH, "left-only", "[un coche] muy lleno de [gente]"),
        (GENITIVE, "", "[дом] [моего брата]"),
        (GENITIVE, "genitives", "[дом моего брата]"),
        ("cats NOUN 0 root | and CCONJ 3 cc | dogs NOUN 1 conj", "", "[cats] and [dogs]"),
        (
            "She PRON 4 nsubj | is AUX 4 cop | a DET 4 det | vet NOUN 0 root",
            "",
            "[She] is [a vet]",
        ),
        ("Der DET 2 dep | Hund NOUN 3 nsubj | bellt VERB 0 root", "", "[Der Hund] bellt"),
        (
            "der DET 5 det | in ADP 3 case | Ulm PROPN 4 nmod | neue ADJ 5 amod | Plan NOUN 0 root",
            "",
            "[der in Ulm neue Plan]",
        ),
        ("Im ADP 2 dep | Haus NOUN 0 root", "", "Im [Haus]"),
        ("magnam ADJ 3 amod | vidi VERB 0 root | urbem NOUN 2 obj", "", "magnam vidi [urbem]"),
        ("a DET 3 det | “ PUNCT 3 punct | fix NOUN 0 root | ” PUNCT 3 punct", "", "[a “ fix ”]"),
    ],
)
def test_noun_rule(read, words, rule, expected):
    (sentence,) = read(conllu(words), np_rule=rule)
    assert format_brackets(sentence).replace("[NP ", "[") == expected + "\n"


def spaced(text, words):
    """A sentence with the spaces of `text`, from "form UPOS XPOS head relation" items."""
    rows = []
    for i, (form, pos, tag, head, relation) in enumerate(map(str.split, words.split(" | ")), 1):
        text = text.lstrip().removeprefix(form)
        misc = "_" if text.startswith(" ") else "SpaceAfter=No"
        rows.append(f"{i}\t{form}\t_\t{pos}\t{tag}\t_\t{head}\t{relation}\t_\t{misc}\n")
    return "".join(rows) + "\n"


FILES = "files NOUN NNS 0 root | ( PUNCT ( 3 punct | PDF NOUN NN 1 appos | ) PUNCT ) 3 punct"


@pytest.mark.parametrize(
    ("text", "words", "expected", "heads"),
    [
        (
            'Ann "Red" Lee',
            'Ann PROPN NNP 0 root | " PUNCT `` 3 punct | Red PROPN NNP 1 flat | '
            '" PUNCT `` 3 punct | Lee PROPN NNP 1 flat',
            '[Ann "Red" Lee]',
            ["Lee"],
        ),
        (
            "Orbit, Ltd.",
            "Orbit PROPN NNP 0 root | , PUNCT , 3 punct | Ltd. PROPN NNP 1 appos",
            "[Orbit, Ltd.]",
            ["Ltd."],
        ),
        (
            "Lee, Ann",
            "Lee PROPN NNP 0 root | , PUNCT , 3 punct | Ann PROPN NNP 1 flat",
            "[Lee] , [Ann]",
            ["Lee", "Ann"],
        ),
        ("Room 4", "Room NOUN NN 0 root | 4 NUM CD 1 flat", "[Room 4]", ["Room"]),
        ("3 May", "3 NUM CD 0 root | May PROPN NNP 1 nmod:unmarked", "[3 May]", ["May"]),
        ("files(PDF)", FILES, "[files(PDF)]", ["files"]),
        ("files (PDF)", FILES, "[files] ( [PDF] )", ["files", "PDF"]),
        ("文件(PDF)", FILES.replace("files", "文件"), "[文件] ( [PDF] )", ["文件", "PDF"]),
        (
            "copper(II) salts",
            "copper NOUN NN 5 compound | ( PUNCT ( 3 punct | II NOUN NN 1 appos | "
            ") PUNCT ) 3 punct | salts NOUN NNS 0 root",
            "[copper(II) salts]",
            ["salts"],
        ),
        (
            "towns close to it",
            "towns NOUN NNS 0 root | close ADJ JJ 1 amod | to ADP IN 4 case | it PRON PRP 2 obl",
            "[towns] close to [it]",
            ["towns", "it"],
        ),
    ],
)
def test_names_and_written_words_stay_whole(read, text, words, expected, heads):
    (sentence,) = read(spaced(text, words))
    assert format_brackets(sentence).replace("[NP ", "[") == expected + "\n"
    assert [sentence.words[i] for i in sentence.heads] == heads


def inflected(words):
    """A sentence from "form UPOS XPOS features head relation" items."""
    items = enumerate(map(str.split, words.split(" | ")), 1)
    return "".join("\t".join([str(i), w, "_", *rest, "_", "_\n"]) for i, (w, *rest) in items) + "\n"


@pytest.mark.parametrize(
    ("words", "expected", "heads"),
    [
        (
            "Dům NOUN _ _ 3 nsubj | se PRON _ _ 3 expl:pv | řítí VERB _ _ 0 root",
            "[Dům] se řítí",
            [0],
        ),
        ("Se PRON _ PronType=Dem 2 nsubj | toimii VERB _ _ 0 root", "[Se] toimii", [0]),
        ("σπίτι NOUN _ _ 0 root | μου PRON _ Case=Gen 1 nmod", "[σπίτι μου]", [0]),
        ("lahja NOUN _ _ 0 root | sinulle PRON _ Case=All 1 nmod", "[lahja] [sinulle]", [0, 1]),
        ("harga NOUN _ _ 0 root | teh NOUN _ _ 1 nmod | ini DET _ _ 1 det", "[harga teh ini]", [0]),
        (
            "toko NOUN _ _ 0 root | Budi PROPN _ _ 1 nmod | Utomo PROPN _ _ 2 flat",
            "[toko Budi Utomo]",
            [0],
        ),
        ("cena NOUN _ Case=Nom 0 root | ropy NOUN _ Case=Gen 1 nmod", "[cena] [ropy]", [0, 1]),
        ("قیمت NOUN _ _ 0 root | نفت NOUN _ _ 1 nmod", "[قیمت] [نفت]", [0, 1]),
        (
            "새 DET mma _ 2 amod | 집으로 ADV ncn+jca _ 3 obl | 이사했다 VERB ncpa+xsv+ef _ 0 root",
            "[새 집으로] 이사했다",
            [1],
        ),
        (
            "비가 NOUN _ _ 2 nsubj | 올 VERB _ _ 3 acl | 것이다 VERB NNB+VCP+EF _ 0 root",
            "[비가] 올 것이다",
            [0],
        ),
        ("학교 NOUN NNG _ 0 root | 건물이 NOUN NNG+JKS _ 1 flat", "[학교 건물이]", [1]),
    ],
)
def test_the_habits_of_other_treebanks(read, words, expected, heads):
    (sentence,) = read(inflected(words))
    assert format_brackets(sentence).replace("[NP ", "[") == expected + "\n"
    assert sentence.heads == heads


MULTIWORD = """\
# text = Quiero verlo del todo.
1 Quiero querer VERB _ Person=1 0 root _ _
1.1 yo yo PRON _ _ _ _ 1:nsubj _
2-3 verlo _ _ _ _ _ _ _ _
2 ver ver VERB _ _ 1 xcomp _ _
3 lo él PRON _ _ 2 obj _ _
4-5 del _ _ _ _ _ _ _ _
4 de de ADP _ _ 6 case _ _
5 el el DET _ _ 6 det _ _
6 todo todo NOUN _ _ 2 obl _ Note=x|SpaceAfter=No
7 . . PUNCT _ _ 1 punct _ _
""".replace(" ", "\t")


def test_multiword_tokens_keep_the_text(read):
    (sentence,) = read(MULTIWORD)
    assert sentence.text == "Quiero verlo del todo."
    assert sentence.words == ["Quiero", "ver", "lo", "del", "todo", "."]
    assert (sentence.tags, sentence.pos[3], sentence.morphs[0]) == (None, "ADP", "Person=1")
    assert sentence.chunks == [(2, 3, "NP"), (4, 5, "NP")]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "( (S (NP-SBJ-1 (NP (NNP Ann) (POS 's)) (NML (NN toy) (NN car)) (NN shop))\n"
            "(VP (MD may) (ADVP (RB soon)) (VP (VB want) (S (NP-SBJ (-NONE- *-1))\n"
            "(VP (TO to) (VP (VB close) (PRT (RP down))))))) (. .)) )",
            "[NP Ann] [NP 's toy car shop] [VP may soon want to close] [PRT down] .",
        ),
        (
            "(NP (NP (DT a) (ADJP (RB very) (JJ old)) (NN map)) (PP (IN of) (NP (NP (NNP Rome))"
            "(CC and) (NP (QP (RB about) (CD 1\\/2)) (NN Gaul)))) (-RRB- -RRB-))",
            "[NP a very old map] [PP of] [NP Rome] and [NP about 1/2 Gaul] )",
        ),
        (
            "(SBAR (IN if) (S (NP (PRP it)) (VP (VBZ is) (RB not) (ADJP-PRD (JJ late)))))",
            "[SBAR if] [NP it] [VP is] not [ADJP late]",
        ),
    ],
)
def test_phrase_rule(read, tree, expected):
    assert [format_brackets(sentence) for sentence in read(tree)] == [expected + "\n"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (conllu("a NOUN 0 root | b NOUN 7 nmod"), "line 2: the head '7'"),
        (conllu(GENITIVE).strip() + "\n" + conllu(GENITIVE), "line 4: expected word 4"),
        (conllu(GENITIVE).replace("\tDET", ""), "line 2: expected CoNLL-U's 10"),
        ("(S (NP (NN a)))\n(S (NP (NN b))\n", "line 2: the tree that starts here never closes"),
        ("(S (NP (NN a))))", "outside any tree"),
        ("(S (NP (NN a) b))", "'b' has no tag"),
        ("(S " * 300 + "(NN a)" + ")" * 300, "over 250 levels"),
    ],
)
def test_broken_trees(read, content, message):
    with pytest.raises(CorpusError, match=message):
        read(content)


def test_the_deepest_tree_allowed(read):
    assert read("(NP " * 249 + "(NN a)" + ")" * 249)[0].chunks == [(0, 1, "NP")]


def test_segmented_and_tagged_text(read):
    (sentence,) = read("我们  喜欢\u3000New York 。\n", task="segment")
    assert (len(sentence.words), sentence.text) == (5, "我们喜欢New York。")
    (sentence,) = read("19980101-01-001-001/m [北京/ns 大学/n]nt 1/2/m\n", task="tag")
    assert (sentence.words, sentence.tags) == (["北京", "大学", "1/2"], ["ns", "n", "m"])


@pytest.mark.parametrize("name", ["en_ewt", "ru_gsd", "zh_gsdsimp"])
def test_treebanks_spell_their_own_text(corpora, name):
    path = corpora / "ud" / f"{name}-ud-dev.conllu"
    lines = path.read_text(encoding="utf-8").split("\n")
    texts = [line[9:].replace("\xa0", " ") for line in lines if line.startswith("# text = ")]
    assert [s.text.replace("\xa0", " ") for s in read_sentences(path, ReadOptions())] == texts


def with_lemmas(words):
    """A sentence from "form lemma UPOS XPOS features head relation" items."""
    rows = enumerate(map(str.split, words.split(" | ")), 1)
    return "".join("\t".join([str(i), *row, "_", "_"]) + "\n" for i, row in rows) + "\n"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (  # The noun of a light verb heads the clause, or hangs from the verb.
            "Paket paket NOUN _ _ 2 nsubj | iade iade NOUN _ _ 0 root | "
            "edildi et VERB _ Tense=Past 2 compound:lvc",
            "[Paket] iade edildi",
        ),
        (
            "Paket paket NOUN _ _ 3 nsubj | iade iade NOUN _ _ 3 compound | "
            "edildi et VERB _ Tense=Past 0 root",
            "[Paket] iade edildi",
        ),
        ("Söz söz NOUN _ _ 0 root | verdi ver VERB _ Tense=Past 1 compound", "[Söz] verdi"),
        ("kuzu kuzu NOUN _ _ 2 nmod | et et NOUN _ _ 0 root", "[kuzu et]"),
        (
            "Eve ev NOUN _ _ 2 obl | geldiğini gel NOUN _ _ 3 ccomp | gördüm gör VERB _ _ 0 root",
            "[Eve] geldiğini gördüm",
        ),
        ("ekmek ekmek NOUN _ _ 2 obj | aldım al VERB _ _ 0 root", "[ekmek] aldım"),
        (
            "그는 그+는 PRON npp+jxt _ 2 nsubj | 학생이다 학생+이+다 VERB ncn+jp+ef _ 0 root",
            "[그는] 학생이다",
        ),
        (
            "문제에 문제+에 NOUN ncn+jca _ 3 obl | 대해 대하+어 VERB pvg+ecs _ 1 fixed | "
            "말했다 말하+다 VERB pvg+ef _ 0 root",
            "[문제에] 대해 말했다",
        ),
        ("cuộc cuộc NOUN N _ 0 root | họp họp VERB V _ 1 compound", "[cuộc họp]"),
        ("静か 静か ADJ _ _ 3 acl | な だ AUX _ _ 1 aux | 町 町 NOUN _ _ 0 root", "[静か な 町]"),
        (
            "背 背 NOUN _ _ 3 nsubj | が が ADP _ _ 1 case | 高い 高い ADJ _ _ 4 acl | "
            "人 人 NOUN _ _ 0 root",
            "[背] が 高い [人]",
        ),
    ],
)
def test_verbs_stay_out_of_chunks_and_bare_adjectives_come_in(read, words, expected):
    (sentence,) = read(with_lemmas(words))
    assert format_brackets(sentence).replace("[NP ", "[") == expected + "\n"
