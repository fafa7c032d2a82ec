"""From a facility's data to findings: derive the facts, validate them, and explain the result."""
