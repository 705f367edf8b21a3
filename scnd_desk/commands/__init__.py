"""What each `scnd` command does. `cli.py` parses the arguments, and loads only the command that is asked for."""
