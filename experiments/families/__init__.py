"""Where a sweep's instances come from."""
