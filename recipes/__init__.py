"""Build the bundled models from pinned inputs: `python -m recipes --help`."""
