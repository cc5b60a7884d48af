# Transistor amplifier, from the Bari/CWI Test Set for IVP Solvers: stiff, badly scaled, and exp overflows easily.
interval: [0, 0.2]
parameters: {Ub: 6, UF: 0.026, alpha: 0.99, beta: 1e-6, R0: 1000, R: 9000, C: 1e-6}
variables: [y1, y2, y3, y4, y5, y6, y7, y8]
let:
  Ue: 0.1*sin(200*pi*t)
  h1: beta*(exp((y2 - y3)/UF) - 1)
  h2: beta*(exp((y5 - y6)/UF) - 1)
equations:
  - C*(y2' - y1') = (y1 - Ue)/R0
  - C*(y1' - y2') = y2/R + (y2 - Ub)/R + (1 - alpha)*h1
  - -2*C*y3' = y3/R - h1
  - 3*C*(y5' - y4') = (y4 - Ub)/R + alpha*h1
  - 3*C*(y4' - y5') = y5/R + (y5 - Ub)/R + (1 - alpha)*h2
  - -4*C*y6' = y6/R - h2
  - 5*C*(y8' - y7') = (y7 - Ub)/R + alpha*h2
  - 5*C*(y7' - y8') = y8/R
conditions:
  - y1(0) - y2(0) = -3
  - y3(0) = 3
  - y4(0) - y5(0) = 3
  - y6(0) = 3
  - y7(0) - y8(0) = 6
guess: {y2: 3, y3: 3, y4: 6, y5: 3, y6: 3, y7: 6}
