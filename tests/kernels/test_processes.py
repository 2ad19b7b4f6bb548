"""What a new process imports and compiles."""

import json
import os
import subprocess
import sys

import numpy as np

from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.kernels.simd import exp, load, store

DOT = """
import numpy as np
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.optimizers import vectors
ones = np.ones(9, np.float32)
print([vectors.dot(ones, ones, Workers()), len(vectors._dot._compiled.stats.cache_hits)])
"""


def python(code, **environment):
    command = [sys.executable, "-c", code]
    result = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_compiling_leaves_the_garbage_collector_as_it_was():
    for switch, expected in ("enable", True), ("disable", False):
        code = f"import gc; gc.{switch}()\n{DOT.replace('print', '')}print(int(gc.isenabled()))"
        assert python(code) == expected


def test_numba_waits_for_the_first_text():
    unused, early, late = python("""
import json, sys, spacy
nlp = spacy.blank("en")
unused = [name for name in sys.modules if name.startswith(("spacy_crfchunk", "numba"))]
nlp.add_pipe("crf_chunker")
early = "numba" in sys.modules
nlp("a text")
print(json.dumps([unused, early, "numba" in sys.modules]))
""")
    assert len(unused) <= 4
    assert (early, late) == (False, True)


def test_interpreted_kernels_give_the_same_answers():
    interpreted, imported, compiled = python("""
import json, sys, spacy, spacy_crfchunk
from spacy_crfchunk.kernels.jit import interpreting
def answers():
    all_types = spacy.blank("en")
    all_types.add_pipe("crf_tagger")
    all_types.add_pipe("crf_chunker", config={"types": "all"})
    for nlp in spacy_crfchunk.load("en"), all_types:
        doc = nlp('Henry the Eighth  read "the old file(s) of *his* clerk.\\n\\nThen (he) left.')
        yield [(token.tag_, token.lemma_, token.dep_, token.head.i) for token in doc]
        for span in doc.spans["chunks"]:
            yield span.text, span.root.i, round(span._.chunk_score, 3)
with interpreting():
    first = list(answers())
print(json.dumps([first, "numba" in sys.modules, list(answers())]))
""")
    assert not imported
    assert len(compiled) > 10 and interpreted == compiled


def test_a_damaged_kernel_cache_is_rebuilt(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert python(DOT, **cache) == [9, 0]
    for pattern in "*.nbc", "*.nbi":
        (path,) = tmp_path.rglob(pattern)
        data = bytearray(path.read_bytes())
        data[len(data) // 4 : len(data) // 4 + 40] = bytes(range(40))
        path.write_bytes(data)
        assert python(DOT, **cache) == [9, 0]
    assert python(DOT, **cache) == [9, 1]


def test_after_filling_the_cache_chunking_compiles_nothing(tmp_path):
    fill = "from spacy_crfchunk.commands.compiling import *; compile_kernels(training=False)"
    python(fill + "; print(0)", NUMBA_CACHE_DIR=str(tmp_path))
    code = """
import gc, json, spacy, spacy_crfchunk
from spacy_crfchunk.kernels.jit import Kernel
nlp = spacy.blank("en")
nlp.add_pipe("crf_chunker")
docs = list(nlp.pipe(f"Read the file(s) of run{i}.\\n\\nThen  stop." for i in range(700)))
nlp("a short text")
list(spacy_crfchunk.load("en").pipe(["It rains.", "", "The  dogs barked. We left."]))
[span._.chunk_score for doc in docs for span in doc.noun_chunks]
used = [each._compiled for each in gc.get_objects() if type(each) is Kernel and each._compiled]
print([len(used), sum(len(each.stats.cache_misses) for each in used)])
"""
    used, compiled = python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert used >= 5
    assert compiled == 0


def test_compiling_is_announced_once_and_a_new_time_on_a_file_is_no_reason_for_it(tmp_path):
    source = tmp_path / "doubling.py"
    source.write_text("""
from spacy_crfchunk.kernels.jit import kernel
@kernel
def double(number):
    return 2 * number
print(double(1), double(1.5))
""")
    said = []
    for seconds in 1e9, 2e9:
        os.utime(source, (seconds, seconds))
        said.append(subprocess.run([sys.executable, source], capture_output=True, text=True))
    assert [each.stdout for each in said] == ["2 3.0\n"] * 2
    assert [each.stderr.count("crfchunk compile") for each in said] == [1, 0]


def test_kernels_run_where_no_folder_is_writable():
    forbid = """
import tempfile
def refuse(*arguments, **options):
    raise PermissionError(13, "Read-only file system")
tempfile.TemporaryFile = refuse  # how numba tries a folder; permissions do not bind root
"""
    assert python(forbid + DOT) == [9, 0]


@kernel
def exponentials(values, results):
    for i in range(0, len(values), 8):
        store(results, i, exp(load(values, i)))


def test_the_vector_exponential():
    values = np.append(np.linspace(-87, 0, 8000), [-87.1, -1e30, -np.inf] + [0] * 5).astype(
        np.float32
    )
    results = np.empty_like(values)
    exponentials(values, results)
    np.testing.assert_allclose(results[:8000], np.exp(values[:8000].astype(float)), rtol=4e-7)
    assert results[8000:].tolist() == [0, 0, 0, 1, 1, 1, 1, 1]
