"""The Oregonator case study."""

if __name__ == "__main__":
    from _script import launch

    launch("oregonator")
