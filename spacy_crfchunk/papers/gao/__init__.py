"""Re-ranking: a second model that chooses among a chunker's best chunkings (Gao et al. 2007)."""
