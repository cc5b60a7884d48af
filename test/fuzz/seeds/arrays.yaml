interval: [0, 1]
parameters: {n: 3, sum: 2}
variables: [u[0..n], w[-1..1]]
let:
  flux[i]: u[i] - u[i-1] for i in 1..n
equations:
  - u[0] = sum*sum(w[j]*sum(k for k in 0..j) for j in -1..1)
  - u[i]' = if(i < n, flux[i+1], 0) - max(flux[i], 0) for i in 1..n
  - w[i+j]'' = -abs(w[i+j]) for i in -1..1 for j in 0..0
conditions:
  - u[i](0) = i/n for i in 1..n
guess: {u: 1, w[i]': t*i for i in 0..1}
bounds: {u[1..2]: [0, inf]}
outputs:
  mean: sum(u[i] for i in 0..n)/(n + 1)
  off[i]: u[i] - mean for i in 1..2
