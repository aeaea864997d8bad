function: mine.random_order
options:
  tries: 3
