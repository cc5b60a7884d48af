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
events:
  - when: x < -0.5
    set: {x': -0.8*x', y': -0.8*y'}
