interval: [0, 0.4]
parameters: {g: 9.81}
variables: [x, y, tension]
equations:
  - x'' = -tension*x
  - y'' = -tension*y - g
  - x^2 + y^2 = 1
conditions:
  - x(0) = 0
  - y(0.4) = 0
guess: {x: sin(4*t), y: -cos(4*t)}
outputs: {speed: sqrt(x'^2 + y'^2)}
