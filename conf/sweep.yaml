defaults:
  - sweep_schema
  - _self_
  - family: random
  - solver: rounding
  - experiment: null

# How many seeds, counted from 0. With null: 5 for a generated family, 1 for files.
seeds: null
# The folder for records, tables and plots. Sweeps into the same folder add up.
out: out/sweep
# With false, the sweep writes its tables but neither draws nor prints the summary.
plots: true

hydra:
  mode: MULTIRUN
  output_subdir: null
  run:
    dir: ${out}/hydra
  sweep:
    dir: ${out}/hydra
    subdir: .
  job:
    name: dm-sweep
    chdir: false
  callbacks:
    launch:
      _target_: dm.experiments.sweep.Launch
  help:
    app_name: dm-sweep
    header: |
      Run solvers over families of instances, and write tables and plots. For example:

        dm-sweep family=random,planar solver=rounding,exact family.size=100,1000 seeds=5 out=DIR
