"""What a model reads in a Doc: token attributes, spellings, word classes and template sets."""
