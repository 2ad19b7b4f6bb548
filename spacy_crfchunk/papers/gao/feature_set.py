"""What the re-ranker sees of a chunking. `model.chunkings` defines the attributes."""

TEMPLATES = """
# The sequence of chunks
label[0]
label[-1] label[0]
label[-2] label[-1] label[0]
label[-3] label[-2] label[-1] label[0]
label[-4] label[-3] label[-2] label[-1] label[0]
marker[-1] marker[0] marker[1]

# A chunk's place in the sentence
label[0] earlier[0] later[0]
type[0] last[0] earlier[0] later[0]
type[0] last_class[0] earlier[0] later[0]
type[0] first_class[0] earlier[0] later[0]
label[-3] label[-2] label[-1] type[0] first_class[0]
type[-2] first_class[-2] label[-1] type[0] first_class[0]

# What follows, which tells a preposition from the start of a clause
type[0] first[0] label[1] label[2] label[3]
type[0] first_class[0] label[1] label[2] label[3]
type[0] first[0] label[1] type[2] first_class[2]
type[0] first[0] type[1] last_class[1] type[2] first_class[2]

# One chunk
type[0] size[0]
type[0] words[0]
type[0] classes[0]
type[0] pattern[0]
type[0] first[0] last[0]
type[0] first[0] last_class[0]
type[0] first_class[0] last[0]
type[0] last[0]
type[0] first[0]
marker[-1] type[0] pattern[0]
type[0] pattern[0] marker[1]
label[-1] type[0] first_class[0] last_class[0] label[1]

# Neighbours, by their last words, which are mostly their heads
type[-1] last[-1] type[0] last[0]
type[-1] last[-1] label[0]
label[-1] type[0] last[0]
type[-1] last_class[-1] type[0] last_class[0]
type[-1] pattern[-1] type[0] pattern[0]
type[-1] last[-1] label[0] label[1]
label[-2] label[-1] type[0] last[0]

# Across a conjunction, a preposition or a verb
type[-1] last_class[-1] type[0] last_class[0] type[1] last_class[1]
type[-1] last_class[-1] type[0] last[0] type[1] last_class[1]
type[-1] first_class[-1] marker[0] type[1] first_class[1]
type[-1] pattern[-1] marker[0] type[1] pattern[1]
type[-1] size[-1] marker[0] type[1] size[1]
type[-1] last[-1] label[0] type[1] last[1]
"""
