# @package _global_
# Ratio and time against size.
seeds: 2
hydra:
  sweeper:
    params:
      family: random,planar,bipartite,coupled
      family.size: 100,1000,10000
      solver: rounding,greedy,auto
