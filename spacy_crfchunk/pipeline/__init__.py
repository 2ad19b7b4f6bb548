"""What spaCy registers: the components, the tokenizer and a corpus reader."""
