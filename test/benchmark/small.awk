# Reads files named MODEL.SOLVER. Prints the least milliseconds to each error, with - for never.
FNR == 1 { order[++count] = FILENAME }
{
  for (digits = 3; digits <= 9; ++digits)
    if ($3 <= 10 ^ -digits && (!best[FILENAME, digits] || $2 < best[FILENAME, digits])) best[FILENAME, digits] = $2 + 0
}
END {
  split("3 4 6 9", shown)
  printf "%-24s%10s%10s%10s%10s\n", "", "1e-3", "1e-4", "1e-6", "1e-9"
  for (i = 1; i <= count; ++i) {
    printf "%-24s", order[i]
    for (k = 1; k <= 4; ++k) printf "%10s", best[order[i], shown[k]] ? best[order[i], shown[k]] : "-"
    print ""
  }
  models = split("transistor akzo hires oregonator van-der-pol", low)
  for (digits = 6; digits <= 9; digits += 3) {
    product = 1
    for (i = 1; i <= models; ++i) product *= best[low[i] ".lscm", digits] / best[low[i] ".radau5", digits]
    printf "To 1e-%d, the geometric mean of the ratios up to index 1 is %.2f\n", digits, product ^ (1 / models)
  }
}
