// A random walk under heavy noise, non-centred. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  real<lower=0> step_sd;
  vector[N] z;
}
transformed parameters {
  vector[N] x = cumulative_sum(append_row(z[1], step_sd * z[2:N]));
}
model {
  step_sd ~ normal(0, 0.5);
  z ~ std_normal();
  y ~ normal(x, 0.5);
}
