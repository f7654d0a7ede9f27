# Fits a line to the simulated data, and bootstraps an interval for its slope.
growth <- read.csv("data/growth.csv")
slope <- function(rows) coef(lm(height ~ light, rows))[["light"]]

set.seed(1)
slopes <- replicate(200, slope(growth[sample(nrow(growth), replace = TRUE), ]))
bounds <- quantile(slopes, c(0.025, 0.975), names = FALSE)
result <- data.frame(plants = nrow(growth), slope = slope(growth), low = bounds[1], high = bounds[2])
write.csv(round(result, 4), "results/fit.csv", row.names = FALSE)
