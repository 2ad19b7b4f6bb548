"""What the names in an explanation's features mean."""

import re
from collections.abc import Iterable

_DESCRIPTIONS = {
    "word": "the word as it is written",
    "lower": "the word in lower case",
    "plain": "the word in lower case, with 0 for every digit and one style of quote and dash",
    "shape": "the word with X for a capital, x for a small letter and d for a digit",
    "short_shape": "the word with X for capitals, x for small letters and d for digits",
    "initial": "X if the word starts with a capital, x with a small letter and d with a digit",
    "all_caps": "whether the word is all in capitals",
    "has_hyphen": "whether the word has a hyphen",
    "has_digit": "whether the word has a digit",
    "capital_with_dot": "whether the word starts with a capital and has a full stop",
    "en_tag": "the word's likeliest Penn tag in the English word list; ? marks a guess by form",
    "en_tags": "the word's common Penn tags in the English word list, the likeliest first: NN|VB",
    "en_class": "all that the English word list says of the word: NN|JJ~V is most often NN, "
    "often JJ, and rarely a verb",
    "lex_tag": "the word's likeliest class in the model's own word list",
    "lex_tags": "the word's common classes in the model's word list, likeliest first: NOUN|VERB",
    "lex_class": "all that the model's word list says of the word: NOUN|ADJ~VERB is most often "
    "NOUN, often ADJ, and rarely VERB; ~? marks a guess from its ending",
    "case": "the token's case and verb form, and whether it is passive or relative",
    "agreement": "the token's gender and number",
    "role_features": "of some features, the case and verb form, and any of passive or relative",
    "agreement_features": "of some features, the gender and number",
    "tag": "the token's tag, from the tagger or the corpus",
    "pos": "the token's universal part of speech, from the tagger or the corpus",
    "spacy": "1 if a space follows the token",
    "line_start": "1 if the token starts a line",
}
_WHOLE_FEATURES = {
    "bias": "holds at every token, and so favours a label in itself",
    "length": "the number of tokens in the chunk",
    "transition": "labels in a row: B begins a chunk, I is inside, E ends it, S is all of it, "
    "O is outside, and H marks the head or a token after it",
    "normalizer": "what an MEMM loses by normalizing at each token",
}
_POSITION = "the value n tokens after the row's word, or before it if n is negative"
_NAME = re.compile(r"(?:^| )([a-z][\w.]*)\[[\w+-]+\]=")
_AFFIX = re.compile(r"(prefix|suffix)([1-9])")


def legend_for(features: Iterable[str]) -> dict[str, str]:
    """Return the meaning of each name in some features, such as "en_class[0]=NN~V word[1]=up"."""
    legend = {}
    for feature in features:
        for name in _NAME.findall(feature):
            legend["name[n]"] = _POSITION
            legend |= {step: _meaning(step) for step in name.split(".")}
        for name, meaning in _WHOLE_FEATURES.items():
            if re.search(rf"^{name}( |$)| {name}=|^{name}=", feature):
                legend[name] = meaning
    return dict(sorted(legend.items(), key=lambda item: (item[1] != _POSITION, item[0])))


def _meaning(name: str) -> str:
    if affix := _AFFIX.fullmatch(name):
        end = "first" if affix[1] == "prefix" else "last"
        return f"the {end} {'letter' if affix[2] == '1' else f'{affix[2]} letters'}"
    if re.fullmatch(r"col\d+", name):
        return f"column {name[3:]} of the input file, counting from 0"
    return _DESCRIPTIONS.get(name, f"spaCy's token attribute {name}")
