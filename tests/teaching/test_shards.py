from dataclasses import replace

import pytest

from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.teaching.shards import label_in_shards, read_shards

TEXT = [Sentence([f"w{i}"] * 5000) for i in range(6)]  # two to a shard


class FirstWords:
    def __init__(self, label, most=6):
        self.fingerprint, self.most, self.count = label, most, 0

    def label(self, sentences):
        self.count += len(sentences)
        if self.count > self.most:
            raise KeyboardInterrupt
        return [replace(s, chunks=[Chunk(0, 1, self.fingerprint)], heads=[0]) for s in sentences]


def test_labelling_goes_on_where_it_stopped(tmp_path):
    expected = FirstWords("NP").label(TEXT)
    with pytest.raises(KeyboardInterrupt):
        label_in_shards(FirstWords("NP", most=4), TEXT, tmp_path)
    assert list(read_shards(tmp_path)) == expected[:4]
    teacher = FirstWords("NP")
    assert label_in_shards(teacher, TEXT, tmp_path) == expected
    assert teacher.count == 2


@pytest.mark.parametrize(("label", "text"), [("VP", TEXT), ("NP", TEXT[::-1]), ("NP", TEXT[:3])])
def test_labels_of_another_teacher_or_text_are_not_used(tmp_path, label, text):
    label_in_shards(FirstWords("NP"), TEXT, tmp_path)
    assert label_in_shards(FirstWords(label), text, tmp_path) == FirstWords(label).label(text)
