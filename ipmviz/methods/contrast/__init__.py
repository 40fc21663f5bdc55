"""For contrast: methods that are not interior-point methods."""
