"""Path following: Newton steps towards points of the central path."""
