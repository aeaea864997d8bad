# @package _global_
# A first look, and a regression benchmark whose values repeat exactly.
seeds: 3
family:
  size: 1000
solver:
  work: 0.3
hydra:
  sweeper:
    params:
      family: random,planar,bipartite,coupled
      solver: rounding,greedy,auto
