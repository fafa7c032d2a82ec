"""The routes for programs. Their JSON is the command line's."""
