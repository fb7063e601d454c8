"""`BlankBaseline`: the amounts of measured blanks in a row, and their noise."""
