"""How the input sheets look: the template, empty or filled."""
