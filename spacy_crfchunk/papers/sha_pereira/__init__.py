"""The methods that Sha and Pereira (2003) compare with a CRF trained by L-BFGS."""
