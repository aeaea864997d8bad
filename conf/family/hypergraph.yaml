defaults:
  - /schema/family@_here_
  - _self_

name: hypergraph
