"""From stored runs to numbers and verdicts. Nothing here optimizes or draws."""
