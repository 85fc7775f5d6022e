"""The write side: inputs, measurement, the group aggregate, its events and the store. Internal."""

__version__ = "1.0.0"
