"""Instance files: one module a format, behind `registry.read` and `registry.write`."""
