"""One script per figure or table, and the report. Names with a leading underscore are helpers."""
