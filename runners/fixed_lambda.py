"""PHOENICS with one point per batch, at λ = -1, 0 and 1."""

if __name__ == "__main__":
    from _script import launch

    launch("fixed-lambda")
