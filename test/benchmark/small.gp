# Run in the folder of the files that test/benchmark/small writes.
set terminal svg size 1000,690 font "sans,11" background "white"
set output "small.svg"
set multiplot layout 3,4
set logscale xy
set format x "1e%L"
set xrange [1e-13:0.1]
set xtics 1e-12, 1000
unset mxtics
set grid
set style data points
set pointsize 0.5
unset key
models = "transistor akzo hires oregonator van-der-pol pendulum car-axis campbell-moore andrews ring fekete"
titles = "'Transistor amplifier' 'Akzo Nobel' HIRES Oregonator 'Van der Pol' 'Pendulum, index 3' 'Car axis, index 3' \
'Campbell-Moore, index 3' 'Andrews, index 3' 'Ring modulator' 'Fekete, index 2'"
do for [i = 1:words(models)] {
  set title word(titles, i)
  plot word(models, i).".lscm" using 3:2 pt 7 lc "#0060ad", word(models, i).".radau5" using 3:2 pt 4 lc "#d55e00"
}
set title "Milliseconds against the error at the end"
unset border
unset tics
unset grid
set key center Left reverse
plot [1:2] [1:2] NaN with points pt 7 lc "#0060ad" title "LSCM", NaN with points pt 4 lc "#d55e00" title "RADAU5"
unset multiplot
