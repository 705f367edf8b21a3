"""The network, its rules, plans and their verification. Imports nothing else of ours."""
