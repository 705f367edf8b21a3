"""Questions that take several solves: today's sites, scenarios and sweeps."""
