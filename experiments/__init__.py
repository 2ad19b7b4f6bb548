"""The scripts behind project.yml and the figures in docs/. Run them from the project's root."""
