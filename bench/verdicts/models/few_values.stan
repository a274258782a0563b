// Five values under the improper reference prior. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  real mu;
  real<lower=0> sigma2;
}
model {
  target += -log(sigma2);
  y ~ normal(mu, sqrt(sigma2));
}
