"""The report: its contents, its page, and the files beside it."""
