"""The methods, the driver that runs them and the registry that lists them."""
