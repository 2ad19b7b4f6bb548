"""The file formats, a module each, and what the column and record formats share."""
