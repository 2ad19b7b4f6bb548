"""Word segmentation: finding the words of text that is written without spaces."""
