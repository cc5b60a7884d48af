# One condition is free, two are given, and they disagree by one part in ten thousand.
interval: [0, 1]
variables: [v1, v2, v3, i]
equations:
  - v1 = sin(2*pi*t)
  - v2' = i
  - v3' = i
  - 0 = v1 + v2 + v3
conditions:
  - v2(0) = 1
  - v3(0) = -0.9999
