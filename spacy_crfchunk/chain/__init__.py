"""The linear-chain CRF, over arrays. It knows no Docs, no words and no task."""
