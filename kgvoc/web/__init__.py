"""The HTTP API, the SPARQL endpoint and the pages. The server keeps nothing that it is sent."""
