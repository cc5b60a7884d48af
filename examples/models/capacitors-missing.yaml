# The count of conditions is right, but the one given only repeats a constraint.
interval: [0, 1]
variables: [v1, v2, v3, i]
equations:
  - v1 = sin(2*pi*t)
  - v2' = i
  - v3' = i
  - 0 = v1 + v2 + v3
conditions:
  - v2(0) + v3(0) = 0
