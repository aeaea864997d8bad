"""Solvers that search: greedy, and CP-SAT."""
