"""The Hydra configuration of `dm-sweep`."""
