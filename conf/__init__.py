"""The Hydra configuration of `dm-sweep` and `dm-hunt`."""
