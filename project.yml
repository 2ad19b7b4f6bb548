title: Shallow parsing with conditional random fields
description: >
  Train, evaluate and package Sha and Pereira's noun phrase chunker, and rerun the experiments in
  docs/. Corpora come from `spacy project assets`, or from the folder that CRFCHUNK_DATA names.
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
  ud: https://raw.githubusercontent.com/UniversalDependencies

directories: [corpus, training, metrics, packages]

# `spacy project assets` fetches CoNLL-2000, and with --extra the corpora of the other experiments.
assets:
  - dest: assets/downloads/conll2000/train.txt
    url: ${vars.conll}/conll2000/train.txt
    checksum: 2e2f24e90e20fcb910ab2251b5ed8cd0
  - dest: assets/downloads/conll2000/test.txt
    url: ${vars.conll}/conll2000/test.txt
    checksum: 56944df34be553b72a2a634e539a0951
  - dest: assets/downloads/conll2002/esp.train
    url: ${vars.conll}/conll2002/esp.train
    checksum: c8c6b342371b9de2f83a93767d352c17
    extra: true
  - dest: assets/downloads/conll2002/esp.testa
    url: ${vars.conll}/conll2002/esp.testa
    checksum: de0578160dde26ec68cc580595587dde
    extra: true
  - dest: assets/downloads/conll2002/esp.testb
    url: ${vars.conll}/conll2002/esp.testb
    checksum: c8d35f340685a2ce6559ee90d78f9e37
    extra: true
  - dest: assets/downloads/gum
    git:
      repo: https://github.com/amir-zeldes/gum
      branch: 72ce5ac14978a324c2fd18d49484e65292cbe316
      path: const
    extra: true
  # The treebanks change with each release, so they have no checksums.
  - dest: assets/downloads/ud/en_ewt-ud-dev.conllu
    url: ${vars.ud}/UD_English-EWT/master/en_ewt-ud-dev.conllu
    extra: true
  - dest: assets/downloads/ud/en_ewt-ud-test.conllu
    url: ${vars.ud}/UD_English-EWT/master/en_ewt-ud-test.conllu
    extra: true
  - dest: assets/downloads/ud/ru_gsd-ud-dev.conllu
    url: ${vars.ud}/UD_Russian-GSD/master/ru_gsd-ud-dev.conllu
    extra: true
  - dest: assets/downloads/ud/ru_gsd-ud-test.conllu
    url: ${vars.ud}/UD_Russian-GSD/master/ru_gsd-ud-test.conllu
    extra: true
  - dest: assets/downloads/ud/zh_gsdsimp-ud-dev.conllu
    url: ${vars.ud}/UD_Chinese-GSDSimp/master/zh_gsdsimp-ud-dev.conllu
    extra: true
  - dest: assets/downloads/ud/zh_gsdsimp-ud-test.conllu
    url: ${vars.ud}/UD_Chinese-GSDSimp/master/zh_gsdsimp-ud-test.conllu
    extra: true

workflows:
  all: [train, evaluate, package]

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
    help: F, time and memory of `crfchunk train` on CoNLL-2000 (docs/measurements/results.md).
    script:
      - python -m experiments.results

  - name: reproduce
    help: Sha and Pereira's tables and figures, ours beside theirs (docs/measurements/reproduction.md).
    script:
      - python -m experiments.reproduce

  - name: treebank
    help: Train and score a noun chunker on any treebank (docs/guide/treebanks.md).
    script:
      - >-
        python -m experiments.treebank "${vars.treebank_train}" "${vars.treebank_test}"
        --lang ${vars.lang}

  - name: partial-labels
    help: Training with half of the labels hidden (docs/guide/partial-labels.md).
    script:
      - python -m experiments.partial_labels

  - name: english
    help: Rebuild and score the bundled models. docs/measurements/english-models.md lists what to install first.
    script:
      - python -m experiments.english.build
      - python -m experiments.english.evaluate

  - name: accuracy
    help: What helps chunking, and the five re-rankers (docs/measurements/accuracy.md).
    script:
      - python -m experiments.accuracy
      - python -m experiments.rerankers

  - name: segmentation
    help: Chinese word segmentation, with Andrew's ablation (docs/measurements/segmentation.md).
    script:
      - python -m experiments.segmentation

  - name: entities
    help: Altun, Johnson and Hofmann's tables on Spanish names (docs/measurements/entities.md).
    script:
      - python -m experiments.entities

  - name: tagging
    help: Part-of-speech tagging by loss and by penalty (docs/measurements/tagging.md).
    script:
      - python -m experiments.tagging

  - name: benchmark
    help: Speed and memory beside CRFsuite, CRF++ and spaCy's parser (docs/measurements/performance.md).
    script:
      - python -m benchmarks
      - python -m experiments.reading
