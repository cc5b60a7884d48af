# An index-4 initial-value problem. Restarting each step from all end values diverges on it.
interval: [0, 200]
variables: [x1, x2, y1, y2, y3, y4]
equations:
  - x1' = x2
  - x2' = -x1
  - y1 = x1
  - y1' = y2
  - y2' = y3
  - y3' = y4
conditions:
  - x1(0) = 0
  - x2(0) = 1
exact: {x1: sin(t), x2: cos(t), y1: sin(t), y2: cos(t), y3: -sin(t), y4: -cos(t)}
