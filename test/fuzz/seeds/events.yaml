interval: [0, 3]
variables: [z, f]
discrete: {count: 0, on[1..2]: 1}
equations:
  - z'' = f - sign(z') - if(on[1] > 0, mod(t, 0.5), ceil(z))
  - f = min(z, 1, -floor(2*t)) + if(0 <= z < 1, count, 0)
conditions:
  - z(0) = 1 + count
  - z'(0) = on[2](0)
events:
  - when: z < 0
    set: {z': -0.8*z', count: count + 1}
  - {when: 1 < abs(z) <= 2*i for i in 1..2, set: {on[i]: 0}}
  - {when: count == 3, stop: true}
outputs: {speed: abs(z'), kicks: count*z''}
