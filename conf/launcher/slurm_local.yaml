# @package _global_
# A rehearsal of `slurm` on this machine. All jobs start at once.
defaults:
  - override /hydra/launcher: submitit_local

hydra:
  launcher:
    timeout_min: 720
