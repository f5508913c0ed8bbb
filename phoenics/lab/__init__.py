"""Planning real experiments: named parameters, the planner, and sheets of results."""
