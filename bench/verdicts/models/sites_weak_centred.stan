// Sites whose estimates are too noisy to tell them apart, centred. The data are simulated.
data {
  int N;
  vector[N] y;
  vector[N] se;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector[N] theta;
}
model {
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 2.5);
  theta ~ normal(mu, tau);
  y ~ normal(theta, se);
}
