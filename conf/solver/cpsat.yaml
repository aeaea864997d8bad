defaults:
  - /schema/solver@_here_
  - _self_

method: cpsat
time_limit: 10
