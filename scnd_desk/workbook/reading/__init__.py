"""The steps from a file's bytes to a checked network: cells, then tables, then values."""
