"""Applications built on the public interface of spacy_crfchunk."""
