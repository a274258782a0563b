// A trend in calendar years, which are not centred. The data are simulated.
data {
  int N;
  vector[N] year;
  vector[N] y;
}
parameters {
  real a;
  real b;
}
model {
  a ~ normal(0, 1000);
  b ~ normal(0, 1);
  y ~ normal(a + b * year, 1);
}
