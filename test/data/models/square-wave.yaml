# An RC circuit driven by a square wave. Its jumps are not declared as breakpoints.
interval: [0, 2.9]
variables: [v, i]
let:
  u: if(mod(t, 2) < 1, 1, 0)
equations:
  - v' = i
  - i = u - v
conditions:
  - v(0) = 0
exact:
  v: if(t < 1, 1 - exp(-t), if(t < 2, (exp(1) - 1)*exp(-t), 1 + (exp(1) - 1 - exp(2))*exp(-t)))
  i: if(t < 1, exp(-t), if(t < 2, (1 - exp(1))*exp(-t), (1 + exp(2) - exp(1))*exp(-t)))
