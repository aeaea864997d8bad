defaults:
  - /schema/solver@_here_
  - _self_

method: exact
time_limit: 10
