"""Build the bundled models from pinned inputs."""
