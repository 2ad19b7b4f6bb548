"""What is learned from which annotation, and how a trained model answers for a Doc."""
