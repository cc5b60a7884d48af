# Hanke and März, example exa:SingPer, with the signs of y2 and y4 corrected.
interval: [0, 1]
parameters: {lambda: 1}
variables: [x1, x2, y1, y2, y3, y4]
let:
  c: cosh(lambda*(t - 1/2))/cosh(lambda/2)
  s: sinh(lambda*(t - 1/2))/cosh(lambda/2)
equations:
  - x1' - lambda*x2 = 0
  - x2' - lambda*x1 = 0
  - y1 - x1 = 0
  - y1' + y2 = 0
  - y2' + y3 = 0
  - y3' + y4 = 0
conditions:
  - x1(0) = 1
  - x1(1) = 1
exact: {x1: c, x2: s, y1: c, y2: -lambda*s, y3: lambda^2*c, y4: -lambda^3*s}
