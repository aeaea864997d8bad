defaults:
  - /schema/known@_here_
  - _self_

case: triangle
