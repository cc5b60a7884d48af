# Two layers of width 1/k: the mesh has to adapt.
interval: [-1, 1]
parameters: {k: 1000}
variables: [y, v, z, w]
let:
  right: exp(k*(t - 1))/(1 + exp(-2*k))
  left: exp(-k*(t + 1))/(1 + exp(-2*k))
equations:
  - y' = v
  - v'/k^2 = y - (pi^2/k^2 + 1)*cos(pi*t)
  - z' = w
  - 0 = z - y
conditions:
  - y(-1) = 0
  - y(1) = 0
exact:
  y: cos(pi*t) + right + left
  v: -pi*sin(pi*t) + k*(right - left)
  z: cos(pi*t) + right + left
  w: -pi*sin(pi*t) + k*(right - left)
