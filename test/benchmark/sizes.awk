# Reads sorted lines of name, seconds and peak KiB, five for each name. Prints the ratios of their medians.
++seen[$1] == 3 {
  seconds[$1] = $2
  bytes[$1] = 1024 * $3
}

END {
  split("5/5000 10/1000", cases)
  for (i = 1; i <= 2; ++i) {
    own = seconds["command/" cases[i]]
    other = seconds["baseline/" cases[i]]
    printf "lscm solve %s: %.1f ms against %.0f, %.1f times as fast\n", cases[i], 1000 * own, 1000 * other, other / own
  }
  printf "Two ranks: %.2f times as fast as the %.3f s of one\n", seconds["one/40000"] / seconds["two/40000"],
         seconds["one/40000"]
  peak = bytes["command/5/100000"]
  printf "Ten times the intervals: %.1f times the time (%.2f s), %.1f times the memory\n",
         seconds["one/100000"] / seconds["one/10000"], seconds["one/100000"], peak / bytes["command/5/10000"]
  # A block has 42 rows and 41 columns.
  printf "Peak memory: %.2f times the blocks (%d MiB)\n", peak / (100000 * 42 * 41 * 8), peak / 2 ^ 20
}
