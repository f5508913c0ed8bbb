"""The speed benchmarks."""

if __name__ == "__main__":
    from _script import launch

    launch("speed")
