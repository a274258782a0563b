// Titres from two groups, whose means are ordered. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  ordered[2] mu;
  real<lower=0, upper=1> share;
}
model {
  mu ~ normal(2, 3);
  share ~ beta(2, 2);
  for (n in 1:N) {
    target += log_mix(share, normal_lpdf(y[n] | mu[1], 1), normal_lpdf(y[n] | mu[2], 1));
  }
}
