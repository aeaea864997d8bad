defaults:
  - /schema/solver@_here_
  - _self_

method: treewidth
