"""How each method chooses among the rows of a table."""
