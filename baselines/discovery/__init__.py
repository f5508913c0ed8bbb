"""Finding methods, loading users' files, and telling when code has changed."""
