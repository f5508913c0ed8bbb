"""Pickles of release 0.1.0 name this class, and so cannot be loaded without it."""


class Bowl:
    pass
