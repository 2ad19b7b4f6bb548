"""What the papers compare and no default uses. It is loaded by name, and never imported."""
