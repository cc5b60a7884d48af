# Run in the folder of the .dat files that ratios.awk writes.
set terminal svg size 860,340 font "sans,12" background "white"
set output "work-precision.svg"
set multiplot layout 1,2
set logscale xy
set format x "1e%L"
set xtics 1000
unset mxtics
set xlabel "error at the end, over all unknowns"
set ylabel "milliseconds"
set key bottom left Left reverse
set grid
set style data points
set title "Pendulum to t = 10"
plot "lscmPendulum.dat" using 2:1 title "LSCM, index 3" pt 7, "idaPendulum.dat" using 2:1 title "IDA, reduced to index 1" pt 5
set title "Car axis"
plot "lscmCarAxis.dat" using 2:1 title "LSCM, index 3" pt 7, "idaCarAxis.dat" using 2:1 title "IDA, index 3" pt 5
unset multiplot
