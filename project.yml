title: Shallow parsing with conditional random fields
description: >
  Train, evaluate and package Sha and Pereira's noun phrase chunker, and rerun the experiments in
  docs/. The workflow `models` builds the bundled models. Corpora come from `spacy project assets`
  and the command `fetch`, or from the folder that CRFCHUNK_DATA names.
  With neither, `train` uses the small sample in assets/sample, and says so.

# Override one as in: python -m spacy project run train . --vars.optimizer gis
vars:
  optimizer: lbfgs  # the name of a file in configs/
  name: crf_chunker
  version: 0.1.0
  lang: ru
  treebank_train: assets/downloads/ud/ru_gsd-ud-dev.conllu
  treebank_test: assets/downloads/ud/ru_gsd-ud-test.conllu
  conll: https://raw.githubusercontent.com/teropa/nlp/f89bc5a15b516208de1cfe2abe9692b7ed9a43e2/resources/corpora

directories: [corpus, training, metrics, packages]

# `spacy project assets` fetches CoNLL-2000. recipes/manifest.yml pins that and all other inputs.
assets:
  - dest: assets/downloads/conll2000/train.txt
    url: ${vars.conll}/conll2000/train.txt
    checksum: 2e2f24e90e20fcb910ab2251b5ed8cd0
  - dest: assets/downloads/conll2000/test.txt
    url: ${vars.conll}/conll2000/test.txt
    checksum: 56944df34be553b72a2a634e539a0951

workflows:
  all: [train, evaluate, package]
  models: [english, conll, languages]

commands:
  - name: convert
    help: Check the corpus against its checksums, and write it to corpus/ as DocBins.
    script:
      - python -m experiments.project_corpus convert

  - name: train
    help: Convert the corpus if need be, and train a pipeline into training/model-best.
    script:
      - python -m experiments.project_corpus convert
      - >-
        python -m spacy train configs/${vars.optimizer}.cfg --output training
        --paths.train corpus/train.spacy --paths.dev corpus/dev.spacy
      - python -m experiments.project_corpus describe training/model-best training/model-last

  - name: evaluate
    help: Score the pipeline on the test file.
    deps: [training/model-best, corpus/test.spacy]
    script:
      - python -m spacy_crfchunk evaluate training/model-best corpus/test.spacy -o metrics/test.json

  - name: package
    help: Build a wheel of the pipeline in packages/.
    deps: [training/model-best]
    script:
      - >-
        python -m spacy package training/model-best packages
        --name ${vars.name} --version ${vars.version} --build wheel --force

  - name: results
    help: F, time and memory of `crfchunk train` on CoNLL-2000 (docs/measurements/training.md).
    script:
      - python -m experiments.results

  - name: reproduce
    help: Sha and Pereira's tables and figures, ours beside theirs (docs/measurements/reproduction.md).
    script:
      - python -m experiments.sha_pereira

  - name: treebank
    help: Train and score a noun chunker on any treebank (docs/measurements/training.md).
    script:
      - >-
        python -m experiments.treebank "${vars.treebank_train}" "${vars.treebank_test}"
        --lang ${vars.lang}

  - name: partial-labels
    help: Training with half of the labels hidden (docs/measurements/training.md).
    script:
      - python -m experiments.partial_labels

  - name: fetch
    help: Download the corpora of recipes/manifest.yml that are not at hand.
    script:
      - python -m recipes fetch

  # The builder knows which of its steps are done, so these three name no deps or outputs.
  - name: english
    help: Build the default English models (docs/reference/recipes.md).
    script:
      - python -m recipes fetch english
      - python -m recipes build english

  - name: conll
    help: Build the English models that follow CoNLL-2000.
    script:
      - python -m recipes fetch conll
      - python -m recipes build conll

  - name: languages
    help: Build the models of the other languages.
    script:
      - python -m recipes fetch languages
      - python -m recipes build languages

  - name: measure-models
    help: Score the bundled models once they are built, and fill their pages in docs/measurements/.
    script:
      - python -m experiments.english.evaluate
      - python -m experiments.conll
      - python -m experiments.languages.evaluate
      - python -m experiments.languages.peers

  - name: verb-senses
    help: Verb senses and frames by joint inference, on top of the chunker (docs/measurements/verb-senses.md).
    script:
      - python -m examples.verb_senses

  - name: accuracy
    help: What helps chunking, and the five re-rankers (docs/measurements/accuracy.md).
    script:
      - python -m experiments.accuracy
      - python -m experiments.gao.rerankers

  - name: segmentation
    help: Chinese word segmentation, with Andrew's ablation (docs/measurements/segmentation.md).
    script:
      - python -m experiments.segmentation

  - name: entities
    help: Altun, Johnson and Hofmann's tables on Spanish names (docs/measurements/entities.md).
    script:
      - python -m experiments.altun.entities

  - name: tagging
    help: Part-of-speech tagging by loss and by penalty (docs/measurements/tagging.md).
    script:
      - python -m experiments.tagging

  - name: benchmark
    help: Speed and memory beside CRFsuite, CRF++ and spaCy's parser (docs/measurements/performance.md).
    script:
      - python -m benchmarks
      - python -m benchmarks.terms
      - python -m experiments.reading
