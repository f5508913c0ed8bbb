"""Run a profile's studies, then write the tables, the figures and the report."""

if __name__ == "__main__":
    from _script import launch

    launch("reproduce")
