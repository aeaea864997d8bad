# @package _global_
# Quality, width and time of the approximation scheme against epsilon.
seeds: 3
solver:
  time_limit: 5
hydra:
  sweeper:
    params:
      family: planar
      family.size: 1000
      solver: ptas,rounding,cpsat
      solver.epsilon: 0.5,0.34,0.25,0.2
