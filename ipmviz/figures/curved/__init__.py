"""The views of problems whose region or objective is curved."""
