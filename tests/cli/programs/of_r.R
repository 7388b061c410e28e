# R's generators, for programs.rs.

claim <- function(...) {
  cat(paste0(...), " --emit native\t", sprintf("%.17g ", runif(700)), "\n", sep = "")
}

for (name in c("r-lecuyer", "r-mt")) {
  RNGkind(if (name == "r-mt") "Mersenne-Twister" else "L'Ecuyer-CMRG")
  for (seed in c(0, 7, -7)) {
    set.seed(seed)
    claim(name, " --seed ", seed)
  }
  set.seed(7)
  invisible(runif(1e6))
  claim(name, " --seed 7 --skip 1e6")

  printers <- list(print = print, dput = dput, cat = cat)
  for (printer in names(printers)) {
    set.seed(7)
    for (moment in c("fresh", "drawn")) {
      file <- paste(name, printer, moment, sep = "-")
      capture.output(printers[[printer]](.Random.seed), file = file)
      claim(name, " --state @", file)
    }
  }

  rows <- read.csv(name)
  for (row in seq_len(nrow(rows))) {
    .Random.seed <- as.integer(rows[row, -1])
    claim(name, " --seed 7 --stream ", rows$stream[row])
  }
}

# The second value is 0, which R replaces.
set.seed(7)
.Random.seed[c(2, 5)] <- c(1L, 0L)
dput(.Random.seed, "zero")
claim("r-mt --state @zero")
