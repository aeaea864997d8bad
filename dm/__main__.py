"""`python -m dm` is the `dm` command."""

from dm.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
