# Robertson's kinetics in its DAE form, over eight decades.
interval: [0, 1e8]
variables: [y1, y2, y3]
equations:
  - y1' = -0.04*y1 + 1e4*y2*y3
  - y2' = 0.04*y1 - 1e4*y2*y3 - 3e7*y2^2
  - y1 + y2 + y3 = 1
conditions:
  - y1(0) = 1
  - y2(0) = 0
