"""Compute the reference runs that are missing, and add them to results/reference."""

if __name__ == "__main__":
    from _script import launch

    launch("publish")
