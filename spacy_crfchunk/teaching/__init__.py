"""A transformer learns from a small corpus, and labels raw text for a CRF to learn from.

Only `network`, `teacher` and `finetuning` import PyTorch. Nothing else in the package does.
"""
