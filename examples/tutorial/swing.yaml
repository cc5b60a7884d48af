interval: [0, 3]
parameters: {g: 9.81}
variables: [x, y, tension]
equations:
  - x'' = -tension*x
  - y'' = -tension*y - g
  - x^2 + y^2 = 1
conditions:
  - y(0) = 0
  - y'(0) = 0
guess: {x: 1}
