# @package _global_
# Jobs run side by side on this machine. `auto` and `cpsat` take two cores each.
defaults:
  - override /hydra/launcher: joblib

hydra:
  launcher:
    n_jobs: 2
    batch_size: 1
