"""Catch stale or edited results: re-evaluate every stored point, and replay the start of runs."""

if __name__ == "__main__":
    from _script import launch

    launch("verify")
