"""The linear programs, and the only code that talks to GLOP."""
