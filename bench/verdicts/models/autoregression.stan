// A stationary autoregression that is seen with noise, centred. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  real<lower=-1, upper=1> rho;
  real<lower=0> sigma;
  vector[N] x;
}
model {
  rho ~ normal(0, 0.5);
  sigma ~ normal(0, 1);
  x[1] ~ normal(0, sigma / sqrt(1 - square(rho)));
  x[2:N] ~ normal(rho * x[1:(N - 1)], sigma);
  y ~ normal(x, 0.3);
}
