"""How kernels run: compilation, vector instructions and threads. Knows nothing of CRFs."""
