"""The methods behind `solve()`, and the reasons why no plan exists."""
