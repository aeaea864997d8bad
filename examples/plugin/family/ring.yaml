function: mine.ring
options:
  size: 20
