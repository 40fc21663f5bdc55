"""Potential reduction: any step will do that lowers one function by a constant."""
