"""One script per figure or table. `drawing` has what they share, and `page` the report."""
