"""Speed, memory and quality of the methods, measured on generated and published networks."""
