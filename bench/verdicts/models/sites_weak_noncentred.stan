// Sites with noisy estimates, non-centred. The data are simulated.
data {
  int N;
  vector[N] y;
  vector[N] se;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector[N] z;
}
transformed parameters {
  vector[N] theta = mu + tau * z;
}
model {
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 2.5);
  z ~ std_normal();
  y ~ normal(theta, se);
}
