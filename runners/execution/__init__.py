"""Doing the missing runs, here or on a cluster."""
