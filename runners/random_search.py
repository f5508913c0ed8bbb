"""The lowest values that random search finds, beside the paper's thresholds."""

if __name__ == "__main__":
    from _script import launch

    launch("random-search")
