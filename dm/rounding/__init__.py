"""The paper's two phases: iterated relaxation, then one pruning rule a file."""
