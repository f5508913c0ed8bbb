"""What the adapters of outside libraries share."""
