defaults:
  - /schema/solver@_here_
  - _self_

method: base_exact
time_limit: 10
