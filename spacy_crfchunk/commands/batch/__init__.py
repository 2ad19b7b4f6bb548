"""From inputs to outputs: streams, output formats, many files, worker processes and clusters."""
