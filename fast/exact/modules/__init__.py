"""The candidates of the modules of a block diagram. docs/exact-solver.md explains the method."""
