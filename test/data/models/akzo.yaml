# The chemical Akzo Nobel problem of the Bari/CWI Test Set for IVP Solvers.
interval: [0, 180]
parameters: {k1: 18.7, k2: 0.58, k3: 0.09, k4: 0.42, K: 34.4, klA: 3.3, Ks: 115.83, p: 0.9, H: 737}
variables: [y1, y2, y3, y4, y5, y6]
let:
  r1: k1*y1^4*sqrt(y2)
  r2: k2*y3*y4
  r3: k2/K*y1*y5
  r4: k3*y1*y4^2
  r5: k4*y6^2*sqrt(y2)
equations:
  - y1' = -2*r1 + r2 - r3 - r4
  - y2' = -r1/2 - r4 - r5/2 + klA*(p/H - y2)
  - y3' = r1 - r2 + r3
  - y4' = -r2 + r3 - 2*r4
  - y5' = r2 - r3 + r5
  - 0 = Ks*y1*y4 - y6
conditions: [y1(0) = 0.444, y2(0) = 0.00123, y3(0) = 0, y4(0) = 0.007, y5(0) = 0]
