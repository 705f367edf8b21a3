"""The network as a map or a flow diagram that the planner can explore."""
