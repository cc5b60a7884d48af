# Car axis, from the Bari/CWI Test Set for IVP Solvers.
interval: [0, 3]
parameters: {k: 5e-4, L: 1, L0: 0.5, r: 0.1, w: 10, g: 1}
variables: [xl, yl, xr, yr, ul, vl, ur, vr, lam1, lam2]
let:
  yb: r*sin(w*t)
  xb: sqrt(L^2 - yb^2)
  Ll: sqrt(xl^2 + yl^2)
  Lr: sqrt((xr - xb)^2 + (yr - yb)^2)
equations:
  - xl' = ul
  - yl' = vl
  - xr' = ur
  - yr' = vr
  - k*ul' = (L0 - Ll)*xl/Ll + lam1*xb + 2*lam2*(xl - xr)
  - k*vl' = (L0 - Ll)*yl/Ll + lam1*yb + 2*lam2*(yl - yr) - k*g
  - k*ur' = (L0 - Lr)*(xr - xb)/Lr - 2*lam2*(xl - xr)
  - k*vr' = (L0 - Lr)*(yr - yb)/Lr - 2*lam2*(yl - yr) - k*g
  - 0 = xb*xl + yb*yl
  - 0 = (xl - xr)^2 + (yl - yr)^2 - L^2
conditions:
  - yl(0) = 0.5
  - yr(0) = 0.5
  - vl(0) = 0
  - vr(0) = 0
guess: {yl: 0.5, xr: 1, yr: 0.5}
