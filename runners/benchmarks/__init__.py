"""Speed benchmarks. Each times its subjects side by side, on one thread, and returns rows."""
