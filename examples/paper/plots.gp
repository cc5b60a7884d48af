# gnuplot -e "data='FOLDER/paper.csv'" examples/paper/plots.gp > docs/figures/bases.svg
set terminal svg size 1080,640 background "white" font "sans,12"
set datafile separator ","
set logscale y
set format y "10^{%T}"
set yrange [1e-14:1e13]
set ytics 1e-14, 1e4, 1e6
set xlabel "N"
set key top left reverse Left
set multiplot layout 2,3
array subjects = ["representation", "interpolation nodes", "basis"]
array settings = ["Basis=Runge-Kutta;Representation=Monomial", "Basis=Runge-Kutta", \
  "Basis=Runge-Kutta;Representation=Chebyshev", "Basis=Runge-Kutta;Interpolation Nodes=Uniform", "Basis=Runge-Kutta", \
  "Basis=Runge-Kutta;Interpolation Nodes=Chebyshev", "Basis=Runge-Kutta", "Basis=Legendre", "Basis=Chebyshev"]
array labels = ["monomial", "Legendre", "Chebyshev", "uniform", "Gauss", "Chebyshev", "Runge-Kutta", "Legendre", "Chebyshev"]
set datafile missing NaN
do for [e = 1:6] {
  set title sprintf("%d: %s, %s", e, subjects[(e - 1) % 3 + 1], e <= 3 ? "index-3 example" : "Campbell-Moore")
  set ylabel (e % 3 == 1 ? "H^1_D error" : "")
  plot for [c = (e - 1) % 3 * 3 + 1:(e - 1) % 3 * 3 + 3] data \
    using 5:(strcol(1) eq sprintf("%d", e) && strcol(7) eq settings[c] && strcol(8) eq "h1" ? column(10) : NaN) \
    with lines linewidth 2 linetype (c - 1) % 3 * 2 + 2 title labels[c]
}
unset multiplot
