# x reaches 1 with positive speed at t = 1.6656482667 and no real solution continues.
interval: [0, 2]
variables: [x, y]
equations:
  - x'' + y = x
  - x^2 + y^2 = 1
conditions:
  - x(0) = 0
  - x'(0) = 1
guess: {y: 1}
