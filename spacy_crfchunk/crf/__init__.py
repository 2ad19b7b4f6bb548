"""The engine: conditional random fields over arrays. It knows no Docs, no words and no task."""
