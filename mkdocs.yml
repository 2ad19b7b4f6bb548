site_name: spacy_crfchunk
site_description: Fast noun chunks and shallow parsing for spaCy
strict: true
use_directory_urls: false  # so that links work without a server too

theme:
  name: material
  font: false  # the site loads nothing from other hosts
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: teal}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal}

hooks: [scripts/site_hooks.py]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

not_in_nav: /cards/

nav:
  - Overview: index.md
  - Start here:
      - Chunks: guide/getting-started.md
      - Roles: guide/roles.md
      - Terms: guide/terms.md
  - Guides:
      - guide/replacing-the-parser.md
      - guide/languages.md
      - guide/component.md
      - guide/many-files.md
      - guide/adapting.md
      - guide/training.md
      - guide/teaching.md
      - guide/upgrading.md
  - Reference:
      - reference/python-api.md
      - reference/configuration.md
      - reference/command-line.md
      - reference/corpus-formats.md
      - reference/documents.md
      - reference/terms.md
      - reference/evaluation.md
      - reference/training.md
      - reference/tasks.md
      - reference/templates.md
      - reference/reranking.md
      - reference/losses.md
      - reference/saved-format.md
      - reference/recipes.md
      - reference/platforms.md
      - reference/architecture.md
  - Measurements:
      - measurements/english-models.md
      - measurements/languages.md
      - measurements/conll-models.md
      - measurements/terms.md
      - measurements/performance.md
      - measurements/training.md
      - measurements/adapting.md
      - measurements/accuracy.md
      - measurements/reproduction.md
      - measurements/entities.md
      - measurements/tagging.md
      - measurements/segmentation.md
      - measurements/verb-senses.md
