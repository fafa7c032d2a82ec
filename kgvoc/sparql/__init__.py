"""SPARQL over the rulebook and facilities. No query reaches the network or a file."""
