# @package _global_
# Instances whose integrality gap is known, as it nears its limit.
hydra:
  sweeper:
    params:
      family: known
      family.case: knapsack,triangle,bipartite,projective
      family.scale: 2,10,1000
      solver: rounding,exact
