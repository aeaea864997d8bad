"""Solvers that search, and the knapsack-intersection bound."""
