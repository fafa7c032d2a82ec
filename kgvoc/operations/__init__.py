"""The operations that Python, the command line and HTTP all offer, one to a module."""
