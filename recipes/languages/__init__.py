"""Build the models of the languages besides English, from one teacher."""
