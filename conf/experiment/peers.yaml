# @package _global_
# `auto` beside the MIP solvers, with the same time. It takes most of an hour.
seeds: 5
solver:
  time_limit: 10
hydra:
  sweeper:
    params:
      family: random,planar,bipartite,coupled
      family.size: 1000,10000,100000
      solver: auto,cpsat,highs,scip
