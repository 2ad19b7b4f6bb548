import random
import re

import pytest

from spacy_crfchunk.corpus import Chunk, Sentence

WORDS = {
    "DET": ["the", "a", "every"],
    "ADJ": ["red", "famous", "nervous", "curious"],
    "NOUN": ["dog", "cat", "bird", "farmer", "baker", "singer", "river", "tailor"],
    "VERB": ["chased", "watched", "liked", "followed"],
    "ADV": ["quickly", "often"],
}


@pytest.fixture(scope="session")
def make_sentences():
    """Sentences of a toy grammar, in which an adjective may follow its noun."""

    def sentence(rng):
        pos, chunks, heads = [], [], []
        for after in ["ADV"] * rng.randrange(2) + ["VERB"], []:
            phrase = ["DET", *["ADJ"] * rng.randrange(2), "NOUN", *["ADJ"] * rng.randrange(2)]
            chunks.append(Chunk(len(pos), len(pos) + len(phrase), "NP"))
            heads.append(len(pos) + phrase.index("NOUN"))
            pos += phrase + after
        words = [rng.choice(WORDS[tag]) for tag in pos]
        spaces = [True] * (len(words) - 1) + [False, False]
        return Sentence([*words, "."], spaces, pos=[*pos, "PUNCT"], chunks=chunks, heads=heads)

    def make(count, seed=0):
        rng = random.Random(seed)
        return [sentence(rng) for _ in range(count)]

    return make


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    """The folder of an untrained BERT with one layer and windows of 32 subwords."""
    torch = pytest.importorskip("torch")
    transformers = pytest.importorskip("transformers")
    from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", ".", "##ous", "##ed", "##er", "中国", "##人"]
    pieces += [re.sub(r"(?<=...)(ous|ed|er)$", "", w) for words in WORDS.values() for w in words]
    vocab = {piece: i for i, piece in enumerate(pieces)}
    tokenizer = Tokenizer(models.WordPiece(vocab, unk_token="[UNK]"))
    tokenizer.normalizer = normalizers.BertNormalizer(handle_chinese_chars=False)
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 3), ("[CLS]", 2))
    folder = tmp_path_factory.mktemp("encoder")
    transformers.PreTrainedTokenizerFast(
        tokenizer_object=tokenizer, unk_token="[UNK]", pad_token="[PAD]"
    ).save_pretrained(folder)
    config = transformers.BertConfig(
        vocab_size=len(vocab),
        hidden_size=32,
        num_hidden_layers=1,
        num_attention_heads=2,
        intermediate_size=32,
        max_position_embeddings=34,
    )
    torch.manual_seed(0)
    torch.set_num_threads(1)
    transformers.BertModel(config).save_pretrained(folder)
    return folder
