"""Pure formulas on exact numbers, and the units that they come in."""
