"""Work on whole pipelines: building, saving, tuning, scoring and explaining them."""
