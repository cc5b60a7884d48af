# A half-wave rectifier with an ideal diode: the index is 1 while it blocks, and 2 while it conducts.
interval: [0, 0.07]
parameters: {R: 100, C: 3e-4}
variables: [v, i]
let: {u: 10*sin(100*pi*t)}
equations:
  - C*v' = i - v/R
  - min(i, v - u) = 0
conditions:
  - v(0) = 2
