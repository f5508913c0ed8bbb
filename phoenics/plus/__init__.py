"""PhoenicsPlus. docs/phoenics-plus.md explains its parts, and measures what each is worth."""

from phoenics.plus.optimizer import PARTS, PhoenicsPlus

__all__ = ["PARTS", "PhoenicsPlus"]
