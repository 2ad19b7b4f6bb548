"""Build and measure the bundled models of every language but English."""
