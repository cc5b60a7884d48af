# Reads sorted lines of name, seconds and peak KiB, seven for each name. Prints the ratios of their medians.
++seen[$1] == 4 {
  seconds[$1] = $2
  bytes[$1] = 1024 * $3
}

END {
  split("5/5000 10/1000", cases)
  for (i = 1; i <= 2; ++i)
    printf "lscm solve %s: %.1f ms, %.1f times the baseline's speed\n", cases[i], 1000 * seconds["1/" cases[i]],
           seconds["baseline/" cases[i]] / seconds["1/" cases[i]]
  printf "Two ranks: %.2f times as fast\n", seconds["1/5/40000"] / seconds["2/5/40000"]
  small = "1/5/10000"
  large = "1/5/100000"
  printf "Ten times the intervals: %.1f times the time (%.2f s), %.1f times the memory\n",
         seconds[large] / seconds[small], seconds[large], bytes[large] / bytes[small]
  # A block has 42 rows and 41 columns.
  printf "Peak memory: %.2f times the blocks (%d MiB)\n", bytes[large] / (100000 * 42 * 41 * 8), bytes[large] / 2 ^ 20
}
