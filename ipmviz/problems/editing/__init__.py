"""Changes made on the picture, written back into the text."""
