"""Matroids on the edges: one file a kind, behind `interface.Matroid`."""
