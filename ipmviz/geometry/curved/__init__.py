"""The geometry of problems whose region or objective is curved."""
