interval: [0, 2]
parameters: {top: 3}
variables: [x, y]
tables:
  rain: {file: rain.csv, column: depth}
  gate: {points: [[0, 1], [1, 0], [top, 2]], interpolation: step}
  curve: {points: [[-1, 1], [0, 0], [1, 1], [2, 8], [4, 9]], interpolation: spline}
equations:
  - x' = rain(t)*gate(t) - y
  - y = if(x < 4, curve(x), curve(1))
conditions:
  - x(0) = curve(0.5)
exact: {x: curve(t), y: 0}
outputs: {rain: rain(t)}
# file
Gauge 4
time;depth;note
0;1,5;a
"1";2e0;
2;0;b
