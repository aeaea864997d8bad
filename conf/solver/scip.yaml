defaults:
  - /schema/solver@_here_
  - _self_

method: scip
time_limit: 10
