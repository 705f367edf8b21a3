"""The method `auto`: Lagrangian branch and bound, with plans from flows and local search. See docs/method.md."""
