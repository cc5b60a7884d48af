# Andrews' squeezing mechanism, from the Bari/CWI Test Set for IVP Solvers, with accelerations eliminated.
interval: [0, 0.03]
parameters: {
  m1: 0.04325, m2: 0.00365, m3: 0.02373, m4: 0.00706, m5: 0.07050, m6: 0.00706, m7: 0.05498,
  I1: 2.194e-6, I2: 4.410e-7, I3: 5.255e-6, I4: 5.667e-7, I5: 1.169e-5, I6: 5.667e-7, I7: 1.912e-5,
  xa: -0.06934, ya: -0.00227, xb: -0.03635, yb: 0.03273, xc: 0.014, yc: 0.072,
  d: 0.028, da: 0.0115, e: 0.02, ea: 0.01421, rr: 0.007, ra: 0.00092, l0: 0.07785, c0: 4530, mom: 0.033,
  ss: 0.035, sa: 0.01874, sb: 0.01043, sc: 0.018, sd: 0.02, ta: 0.02308, tb: 0.00916,
  u: 0.04, ua: 0.01228, ub: 0.00449, zf: 0.02, zt: 0.04, fa: 0.01421}
variables: [q1, q2, q3, q4, q5, q6, q7, v1, v2, v3, v4, v5, v6, v7, lam1, lam2, lam3, lam4, lam5, lam6]
let:
  E: e - ea
  Z: zf - fa
  xd: sd*cos(q3) + sc*sin(q3) + xb
  yd: sd*sin(q3) - sc*cos(q3) + yb
  Ls: sqrt((xd - xc)^2 + (yd - yc)^2)
  F: -c0*(Ls - l0)/Ls
  cx: rr*cos(q1) - d*cos(q1 + q2)
  cy: rr*sin(q1) - d*sin(q1 + q2)
  lx: lam1 + lam3 + lam5
  ly: lam2 + lam4 + lam6
  M11: m1*ra^2 + m2*(rr^2 - 2*da*rr*cos(q2) + da^2) + I1 + I2
  M12: m2*(da^2 - da*rr*cos(q2)) + I2
  M22: m2*da^2 + I2
  M33: m3*(sa^2 + sb^2) + I3
  M44: m4*E^2 + I4
  M45: m4*(E^2 + zt*E*sin(q4)) + I4
  M55: m4*(zt^2 + 2*zt*E*sin(q4) + E^2) + m5*(ta^2 + tb^2) + I4 + I5
  M66: m6*Z^2 + I6
  M67: m6*(Z^2 - u*Z*sin(q6)) + I6
  M77: m6*(Z^2 - 2*u*Z*sin(q6) + u^2) + m7*(ua^2 + ub^2) + I6 + I7
  f1: mom - m2*da*rr*v2*(v2 + 2*v1)*sin(q2)
  f2: m2*da*rr*v1^2*sin(q2)
  f3: F*(xd - xc)*(sc*cos(q3) - sd*sin(q3)) + F*(yd - yc)*(sd*cos(q3) + sc*sin(q3))
  f4: m4*zt*E*v5^2*cos(q4)
  f5: -m4*zt*E*v4*(v4 + 2*v5)*cos(q4)
  f6: -m6*u*Z*v7^2*cos(q6)
  f7: m6*u*Z*v6*(v6 + 2*v7)*cos(q6)
equations:
  - q1' = v1
  - q2' = v2
  - q3' = v3
  - q4' = v4
  - q5' = v5
  - q6' = v6
  - q7' = v7
  - M11*v1' + M12*v2' = f1 + cy*lx - cx*ly
  - M12*v1' + M22*v2' = f2 - d*sin(q1 + q2)*lx + d*cos(q1 + q2)*ly
  - M33*v3' = f3 + ss*cos(q3)*lam1 + ss*sin(q3)*lam2
  - M44*v4' + M45*v5' = f4 + e*cos(q4 + q5)*lam3 + e*sin(q4 + q5)*lam4
  - M45*v4' + M55*v5' = f5 + (e*cos(q4 + q5) - zt*sin(q5))*lam3 + (e*sin(q4 + q5) + zt*cos(q5))*lam4
  - M66*v6' + M67*v7' = f6 - zf*sin(q6 + q7)*lam5 + zf*cos(q6 + q7)*lam6
  - M67*v6' + M77*v7' = f7 - (zf*sin(q6 + q7) - u*cos(q7))*lam5 + (zf*cos(q6 + q7) + u*sin(q7))*lam6
  - cx - ss*sin(q3) = xb
  - cy + ss*cos(q3) = yb
  - cx - e*sin(q4 + q5) - zt*cos(q5) = xa
  - cy + e*cos(q4 + q5) - zt*sin(q5) = ya
  - cx - zf*cos(q6 + q7) - u*sin(q7) = xa
  - cy - zf*sin(q6 + q7) + u*cos(q7) = ya
conditions:
  - q1(0) = -0.06171389001427645
  - v1(0) = 0
guess: {q1: -0.06, q3: 0.46, q4: 0.22, q5: 0.49, q6: -0.22, q7: 1.23}
