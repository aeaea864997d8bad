# @package _global_
# Cost against congestion of min-cost bases, on graphs and hypergraphs.
seeds: 5
hydra:
  sweeper:
    params:
      family: tree,hypergraph
      family.size: 100,400
      solver: base,base_repair
