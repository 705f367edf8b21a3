"""A reader for each type of file. They are our own where libraries turn error cells into blanks."""
