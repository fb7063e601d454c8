"""`BlankBaseline`, and how it finds the amount of a measured blank in each row."""
