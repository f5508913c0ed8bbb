"""The fidelity study: does the fast engine stand for the paper's NUTS?"""

if __name__ == "__main__":
    from _script import launch

    launch("fidelity")
