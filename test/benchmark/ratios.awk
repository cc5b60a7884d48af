# Reads lines of name, nanoseconds, error and flops. Prints the ratios, and writes the points of the plot to *.dat.
{
  ms[$1] = $2 / 1e6
  error[$1] = $3
  rate[$1] = $4 / $2
  order[++count] = $1
}

# The least time in which a run of the family reached the error.
function timeTo(family, goal,    name, best) {
  for (name in ms)
    if (index(name, family) == 1 && error[name] + 0 <= goal && (!best || ms[name] < best)) best = ms[name]
  return best
}

function compare(problem, own, peer,    a, b) {
  a = timeTo("lscm<" problem, own)
  b = timeTo("ida<" problem, peer)
  printf "%s: LSCM to %g in %.2f ms, IDA to %g in %.2f ms (0: not reached)\n", problem, own, a, peer, b
}

END {
  for (i = 1; i <= count; ++i) {
    name = order[i]
    other = name
    if (sub(/^library/, "baseline", other))
      printf "%s: %.3f ms against %.3f, %.1f times as fast; errors %.1e and %.1e\n", name, ms[name], ms[other],
             ms[other] / ms[name], error[name], error[other]
    if (name ~ /^driven/)
      printf "%s: %.2f ms, %.2f times one solve\n", name, ms[name], ms[name] / ms["driven/solve"]
    if (name ~ /^block/)
      printf "%s: %.1f GFlop/s, %.2f of dgemm's rate\n", name, rate[name], rate[name] / rate["dgemm"]
    if (split(name, part, /[<>]/) == 3 && error[name] + 0 < 1)
      print ms[name], error[name] > (part[1] part[2] ".dat")
  }
  compare("Pendulum", 1e-9, 1e-9)
  compare("CarAxis", 1e-9, 1e-6)
}
