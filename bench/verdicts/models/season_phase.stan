// Monthly counts with a clear season, whose phase is an angle. The data are simulated.
data {
  int N;
  vector[N] month;
  array[N] int cases;
}
parameters {
  real<lower=0> level;
  real<lower=0> amplitude;
  real<lower=0, upper=2 * pi()> phase;
}
model {
  level ~ lognormal(2, 1);
  amplitude ~ normal(0, 1);
  cases ~ poisson(level * exp(amplitude * cos(2 * pi() * month / 12 - phase)));
}
generated quantities {
  real peak = 12 * phase / (2 * pi());
}
