"""The batch study: any methods on any objectives, at one or several batch sizes."""

if __name__ == "__main__":
    from _script import launch

    launch("batch")
