"""Results on disk: their records and format, writing and reading."""
