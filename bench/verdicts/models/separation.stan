// Log odds that the data bound on one side only. The data are simulated.
data {
  int N;
  array[N] int ill;
}
parameters {
  real log_odds;
}
model {
  log_odds ~ cauchy(0, 2.5);
  ill ~ bernoulli_logit(log_odds);
}
