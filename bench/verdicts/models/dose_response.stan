// A logistic curve through five small groups. The data are simulated.
data {
  int N;
  vector[N] dose;
  array[N] int ill;
}
parameters {
  real a;
  real b;
}
model {
  a ~ normal(0, 2.5);
  b ~ normal(0, 5);
  ill ~ binomial_logit(8, a + b * dose);
}
