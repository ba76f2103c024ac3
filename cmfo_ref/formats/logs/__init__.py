"""Reading the logs of any optimiser."""
