"""Only a name that pickles of version 0.1 import. Training is in `chain.training`."""
