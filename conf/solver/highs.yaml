defaults:
  - /schema/solver@_here_
  - _self_

method: highs
time_limit: 10
