# @package _global_
# Each job is a task of one Slurm array. The nodes must see `out` and this Python environment.
defaults:
  - override /hydra/launcher: submitit_slurm

hydra:
  launcher:
    cpus_per_task: 2
    mem_gb: 4
    timeout_min: 720
    array_parallelism: 64
