"""Verb senses and subcategorization frames by joint inference, on top of the chunker.

This follows Andrew, Grenager and Manning (2004), "Verb sense and subcategorization: using joint
inference to improve performance on complementary tasks". The modules, in reading order:

    frames     The 17 frames, and how to read one off a tree.
    corpora    SemCor, which has only senses, and GUM, which has only frames.
    mentions   What the models see of a verb: the words and the chunks around it.
    models     A naive Bayes model for senses, and another for frames.
    joint      P(sense, frame) by EM, and inference with it.
    tuning     The choice of every weight by cross-validation.
    scoring    Accuracy on the test documents, and a paired test.
    __main__   The command.

docs/measurements/verb-senses.md has the results.
"""
