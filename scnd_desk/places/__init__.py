"""Where sites and customers are, and what their distances cost."""
