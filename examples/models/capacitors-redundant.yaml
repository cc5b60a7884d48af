# One condition is free, two are given, and they agree.
interval: [0, 1]
variables: [v1, v2, v3, i]
equations:
  - v1 = sin(2*pi*t)
  - v2' = i
  - v3' = i
  - 0 = v1 + v2 + v3
conditions:
  - v2(0) = 0
  - v3(0) = 0
exact: {v1: sin(2*pi*t), v2: -sin(2*pi*t)/2, v3: -sin(2*pi*t)/2, i: -pi*cos(2*pi*t)}
