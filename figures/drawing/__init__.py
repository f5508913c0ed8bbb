"""What the figure scripts share: their data and their look."""
