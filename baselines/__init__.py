"""Every optimizer by name. Each file here is one method."""

from baselines.discovery.registry import create, names

__all__ = ["create", "names"]
