defaults:
  - /schema/files@_here_
  - _self_

# Real graphs from PACE files. Each seed draws weights of its own.
name: pace
path: ???
format: pace
pattern: "*.gr*"
