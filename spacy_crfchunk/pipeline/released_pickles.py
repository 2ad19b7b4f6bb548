"""Open the pickles of components that version 0.1 wrote.

They name three classes that have since moved. A component is rebuilt from its config and its
model files, so those objects only need a place to land.
"""

import sys
from types import ModuleType, SimpleNamespace
from typing import Any

_MOVED = {
    "training.settings": "Settings",
    "pipeline.gold": "GoldChunks",
    "pipeline.tag_dictionary": "TagDictionary",
}

for _path, _name in _MOVED.items():
    _module = sys.modules[f"spacy_crfchunk.{_path}"] = ModuleType(f"spacy_crfchunk.{_path}")
    setattr(_module, _name, SimpleNamespace)


def unpickle(kind: Any, state: dict[str, Any], weights: bytes) -> Any:
    """Return the component of class `kind` whose members were `state`. Its name was not kept."""
    name = {"chunk": "crf_chunker", "tag": "crf_tagger"}[kind.task]
    options = {key: value for key, value in state.items() if not key.startswith("_")}
    return kind.restore(name, options | {"given": state["_given"]}, weights)
