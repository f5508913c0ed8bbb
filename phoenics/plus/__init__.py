from phoenics.plus.optimizer import PhoenicsPlus

__all__ = ["PhoenicsPlus"]
