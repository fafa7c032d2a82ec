"""The law as loaded from Turtle: names, places, provisions, lookup and comparison."""
