// Pooled log rates, non-centred by an offset and a multiplier. The data are simulated.
data {
  int N;
  array[N] int cases;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector<offset=mu, multiplier=tau>[N] log_rate;
}
model {
  mu ~ normal(1, 2);
  tau ~ normal(0, 0.5);
  log_rate ~ normal(mu, tau);
  cases ~ poisson_log(log_rate);
}
