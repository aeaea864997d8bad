"""Min-cost bases under congestion: the paper's (1, 1 + k) result, and what lies past it."""
