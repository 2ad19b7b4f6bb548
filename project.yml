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
  files: https://raw.githubusercontent.com
  archives: https://codeload.github.com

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
  # Raw English text, for the teacher to label.
  - dest: assets/downloads/text/clinc.json
    url: ${vars.files}/clinc/oos-eval/828f8093932c8fe6ca7936c3d2e52903b1c523de/data/data_full.json
    checksum: 30c29dc6ab78edf3b5dfa640be204cde
    extra: true
  - dest: assets/downloads/text/banking.csv
    url: ${vars.files}/PolyAI-LDN/task-specific-datasets/57ec275d8078af65b7731c2a98be812d844a6d6b/banking_data/train.csv
    checksum: cec64185f4197906aabce0781ef9a19b
    extra: true
  - dest: assets/downloads/text/skillspan.jsonl
    url: ${vars.files}/kris927b/SkillSpan/2ccf3de5b5af7a5409b8dd814fb1315dd6e0ae1b/data/json/train.json
    checksum: 28092835d348999bc924fafe74ec817b
    extra: true
  - dest: assets/downloads/text/scitldr.jsonl
    url: ${vars.files}/allenai/scitldr/5ccad9c00a60ad75c9e04abf7f27d0f53f983b20/SciTLDR-Data/SciTLDR-A/train.jsonl
    checksum: a73103de10a30941947972e707481a89
    extra: true
  - dest: assets/downloads/text/nq-open.jsonl
    url: ${vars.files}/google-research-datasets/natural-questions/fb26a3073b1fe636c97302890a27b491d6530130/nq_open/NQ-open.dev.jsonl
    checksum: fd66b27ff8c388f58039054d7fb104ed
    extra: true
  - dest: assets/downloads/text/wnut17-train.conll
    url: ${vars.files}/leondz/emerging_entities_17/e52a2d2a71ac1a051ca2d532eef28653c5c02603/wnut17train.conll
    checksum: c213127d9438fb2c64fe0fabe8644489
    extra: true
  - dest: assets/downloads/text/wnut17-test.conll
    url: ${vars.files}/leondz/emerging_entities_17/e52a2d2a71ac1a051ca2d532eef28653c5c02603/emerging.test.annotated
    checksum: 811aac4001facfa08a1b56ee0a9c094a
    extra: true
  # Whole repositories, which experiments/archives.py unpacks. These are archives and not `git`
  # assets, which cannot name a commit. GitHub does not promise them a fixed checksum.
  - dest: assets/downloads/archives/gum.tar.gz
    url: ${vars.archives}/amir-zeldes/gum/tar.gz/72ce5ac14978a324c2fd18d49484e65292cbe316
    extra: true
  - dest: assets/downloads/archives/CRAFT.tar.gz
    url: ${vars.archives}/UCDenver-ccp/CRAFT/tar.gz/2abe82b8bb8089448b84937d5f61d8c218011322
    extra: true
  - dest: assets/downloads/archives/tldr.tar.gz
    url: ${vars.archives}/tldr-pages/tldr/tar.gz/08e345f42639f67d99282813247ac670dc6e87cb
    extra: true
  - dest: assets/downloads/archives/based.cooking.tar.gz
    url: ${vars.archives}/LukeSmithxyz/based.cooking/tar.gz/2d8642ec41ccc6162ec3123c15024dd3d22cc33b
    extra: true
  - dest: assets/downloads/archives/site-policy.tar.gz
    url: ${vars.archives}/github/site-policy/tar.gz/12992597c5d9d8cfc006693c54b9609d9993bc99
    extra: true
  - dest: assets/downloads/archives/NTREX.tar.gz
    url: ${vars.archives}/MicrosoftTranslator/NTREX/tar.gz/8561f6a622db9edad1217683e5c83daefd8bb2bf
    extra: true
  - dest: assets/downloads/archives/lingua-py.tar.gz
    url: ${vars.archives}/pemistahl/lingua-py/tar.gz/754ce21122c083a7200763015fdaf7cda8d85453
    extra: true
  - dest: assets/downloads/archives/xquad.tar.gz
    url: ${vars.archives}/google-deepmind/xquad/tar.gz/7d30520c717524000f0d9d2f9c10a069acd9d285
    extra: true
  - dest: assets/downloads/archives/wsd_corpora.tar.gz
    url: ${vars.archives}/rubenIzquierdo/wsd_corpora/tar.gz/c31b9b8eb6d6ca726b6868f19123aaf7e5eb1d88
    extra: true
  # Treebanks, with their training files.
  - dest: assets/downloads/archives/UD_Arabic-PUD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Arabic-PUD/tar.gz/be733f45d21f42d506c62930f806ed2182a5ee3d
    extra: true
  - dest: assets/downloads/archives/UD_Chinese-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Chinese-GSD/tar.gz/200dbe8acf60ff0d194f2d30bf925c410eee762a
    extra: true
  - dest: assets/downloads/archives/UD_Chinese-GSDSimp.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Chinese-GSDSimp/tar.gz/master
    extra: true
  - dest: assets/downloads/archives/UD_Croatian-SET.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Croatian-SET/tar.gz/54322513ea2a96eae0b974d1702d327d5785078f
    extra: true
  - dest: assets/downloads/archives/UD_Czech-CAC.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Czech-CAC/tar.gz/a89ca01ff717f05692bbf5e70e8e781b5990cc53
    extra: true
  - dest: assets/downloads/archives/UD_Czech-CLTT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Czech-CLTT/tar.gz/a0cfb23c6c2161f6e7712e1009c35e9a87448b3f
    extra: true
  - dest: assets/downloads/archives/UD_Danish-DDT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Danish-DDT/tar.gz/85faf86dc39f735722925fb1e822070d83649068
    extra: true
  - dest: assets/downloads/archives/UD_Dutch-Alpino.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Dutch-Alpino/tar.gz/95e374a608d114ec6c6b32f0fbd5f324d29ef286
    extra: true
  - dest: assets/downloads/archives/UD_Dutch-LassySmall.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Dutch-LassySmall/tar.gz/7880e0bc4c8138607c8e9724db2294dc89d4e2b5
    extra: true
  - dest: assets/downloads/archives/UD_English-Atis.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_English-Atis/tar.gz/d1b43fe134cae17f65147e69accdf57c521d8af8
    extra: true
  - dest: assets/downloads/archives/UD_English-EWT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_English-EWT/tar.gz/15d613d8447b3478787d4c278730a1e48a945efb
    extra: true
  - dest: assets/downloads/archives/UD_Finnish-FTB.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Finnish-FTB/tar.gz/2dd197c1f7c4b9b6d69be1e3f826162a4443af96
    extra: true
  - dest: assets/downloads/archives/UD_Finnish-TDT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Finnish-TDT/tar.gz/5e3a88a671ea673fa330e10cc59f54da587a95a7
    extra: true
  - dest: assets/downloads/archives/UD_French-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_French-GSD/tar.gz/830e2782304af08b3cc1c9250475343e04274d81
    extra: true
  - dest: assets/downloads/archives/UD_German-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_German-GSD/tar.gz/297fcf350481058d0737a27f0f8fd03b2eadd67a
    extra: true
  - dest: assets/downloads/archives/UD_Greek-GUD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Greek-GUD/tar.gz/e014415b034f6263ab634fafd1e9df8fef5d87aa
    extra: true
  - dest: assets/downloads/archives/UD_Hebrew-IAHLTwiki.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Hebrew-IAHLTwiki/tar.gz/29402e7c2727fb8fd181ab3ad1a800561fbff69a
    extra: true
  - dest: assets/downloads/archives/UD_Hindi-PUD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Hindi-PUD/tar.gz/8bc630f73e0737ce5ed9eaa97abf11f172ecc9bd
    extra: true
  - dest: assets/downloads/archives/UD_Indonesian-CSUI.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Indonesian-CSUI/tar.gz/41dd7f23be883382dd111b119fe58b563c5541ee
    extra: true
  - dest: assets/downloads/archives/UD_Indonesian-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Indonesian-GSD/tar.gz/89491e4d51c15da157175c303213ae5ff6f05f9d
    extra: true
  - dest: assets/downloads/archives/UD_Italian-MarkIT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Italian-MarkIT/tar.gz/b01ee41ef48d6bca6bb392a79367a0f5b6ca3780
    extra: true
  - dest: assets/downloads/archives/UD_Italian-ParlaMint.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Italian-ParlaMint/tar.gz/fb2c561fb1824ccf28f7dd7228d6d69a5b0e1394
    extra: true
  - dest: assets/downloads/archives/UD_Italian-TWITTIRO.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Italian-TWITTIRO/tar.gz/c19d5f6c3afcad960a1e0ae0f90e5b702f5d30dc
    extra: true
  - dest: assets/downloads/archives/UD_Japanese-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Japanese-GSD/tar.gz/7bc20119f476b552635e0640644e577b6fd3606b
    extra: true
  - dest: assets/downloads/archives/UD_Korean-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Korean-GSD/tar.gz/925eec22693d37a922eb546c6a9500844d271d51
    extra: true
  - dest: assets/downloads/archives/UD_Korean-Kaist.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Korean-Kaist/tar.gz/ef244243b578e7cd0fb4fe45cd80b63de2a60e00
    extra: true
  - dest: assets/downloads/archives/UD_Latvian-LVTB.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Latvian-LVTB/tar.gz/aaedfc18ee5ff98d93fce737a97f9f9ca272b074
    extra: true
  - dest: assets/downloads/archives/UD_Lithuanian-ALKSNIS.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Lithuanian-ALKSNIS/tar.gz/46ffdba3396a793c3f0f47435ff9b7066c9aefa0
    extra: true
  - dest: assets/downloads/archives/UD_Norwegian-Bokmaal.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Norwegian-Bokmaal/tar.gz/e83586ff8b324f147e767dccd7ed801b3666ca08
    extra: true
  - dest: assets/downloads/archives/UD_Persian-PerDT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Persian-PerDT/tar.gz/d728a98d73bd2e52b693c582f249e162a76b6b8f
    extra: true
  - dest: assets/downloads/archives/UD_Polish-PUD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Polish-PUD/tar.gz/a726e5866e7f134763d734e6d915b8faf10f552f
    extra: true
  - dest: assets/downloads/archives/UD_Portuguese-Bosque.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Portuguese-Bosque/tar.gz/5de7ac34028ff6d1718031a4b0ae895717ed8dbe
    extra: true
  - dest: assets/downloads/archives/UD_Portuguese-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Portuguese-GSD/tar.gz/691a8b597cc37e1c822ba808244c8eaca498eeb2
    extra: true
  - dest: assets/downloads/archives/UD_Portuguese-Porttinari.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Portuguese-Porttinari/tar.gz/87a07e1fb761d6d0a6e2a4d82b11b308344dabb9
    extra: true
  - dest: assets/downloads/archives/UD_Romanian-RRT.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Romanian-RRT/tar.gz/cc00bf852bc3c19ac345457eef8b3e5665392a72
    extra: true
  - dest: assets/downloads/archives/UD_Russian-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Russian-GSD/tar.gz/master
    extra: true
  - dest: assets/downloads/archives/UD_Russian-Taiga.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Russian-Taiga/tar.gz/3c64a056edcd5c6e2c29b3724d973729c354e016
    extra: true
  - dest: assets/downloads/archives/UD_Serbian-SET.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Serbian-SET/tar.gz/c88193deceecd1c5332f927c1aa0f888085f63f7
    extra: true
  - dest: assets/downloads/archives/UD_Slovak-SNK.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Slovak-SNK/tar.gz/d1ab58f827508e7c18610b931786f3b4a3a6e1be
    extra: true
  - dest: assets/downloads/archives/UD_Slovenian-SSJ.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Slovenian-SSJ/tar.gz/17011b12eae4e522da4d1eeeffd439085466623c
    extra: true
  - dest: assets/downloads/archives/UD_Spanish-GSD.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Spanish-GSD/tar.gz/57c045644664e5c1e169263cc4e3b95e40c078ba
    extra: true
  - dest: assets/downloads/archives/UD_Swedish-Talbanken.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Swedish-Talbanken/tar.gz/30067217d275233ed460d0c0abafeaf22d63a3d2
    extra: true
  - dest: assets/downloads/archives/UD_Turkish-BOUN.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Turkish-BOUN/tar.gz/f828b02872123a8dfb336584eab0767c4e55c5f9
    extra: true
  - dest: assets/downloads/archives/UD_Turkish-Kenet.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Turkish-Kenet/tar.gz/acefbad96d2771a24890e72634cdb8f191c70298
    extra: true
  - dest: assets/downloads/archives/UD_Turkish-Penn.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Turkish-Penn/tar.gz/f5a36318700c1d00e560cf5bd04aa9f841bba1a9
    extra: true
  - dest: assets/downloads/archives/UD_Ukrainian-ParlaMint.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Ukrainian-ParlaMint/tar.gz/db32b178704bb0f9cbcc83dfaddb5cab80147ea8
    extra: true
  - dest: assets/downloads/archives/UD_Vietnamese-VTB.tar.gz
    url: ${vars.archives}/UniversalDependencies/UD_Vietnamese-VTB/tar.gz/e8fa54835582fb5d0c767f19f0992675726fa084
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
      - python -m experiments.sha_pereira

  - name: treebank
    help: Train and score a noun chunker on any treebank (docs/measurements/treebanks.md).
    script:
      - python -m recipes.inputs
      - >-
        python -m experiments.treebank "${vars.treebank_train}" "${vars.treebank_test}"
        --lang ${vars.lang}

  - name: partial-labels
    help: Training with half of the labels hidden (docs/measurements/results.md).
    script:
      - python -m experiments.partial_labels

  - name: english
    help: Rebuild and score the default English models. docs/measurements/english-models.md lists what to install first.
    script:
      - python -m recipes.english.build
      - python -m experiments.english.evaluate

  - name: english-conll
    help: Rebuild and score the English models that follow CoNLL-2000.
    script:
      - python -m recipes.conll.build
      - python -m recipes.conll.evaluate

  - name: languages
    help: Rebuild and score the models of the other languages (docs/guide/languages.md).
    script:
      - python -m experiments.languages.build

  - name: verb-senses
    help: Verb senses and frames by joint inference, on top of the chunker (docs/measurements/verb-senses.md).
    script:
      - python -m recipes.inputs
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
      - python -m experiments.reading
