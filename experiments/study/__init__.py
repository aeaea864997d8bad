"""The published study in ``results/``. `make study` remakes it."""
