"""Tree decompositions, the dynamic programs over them, and layer shifting."""
