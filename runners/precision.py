"""PHOENICS with its precision growing as n, n² and n³."""

if __name__ == "__main__":
    from _script import launch

    launch("precision")
