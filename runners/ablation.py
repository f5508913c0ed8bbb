"""What each part of phoenics-plus is worth."""

if __name__ == "__main__":
    from _script import launch

    launch("ablation")
