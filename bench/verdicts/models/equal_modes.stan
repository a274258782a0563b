// A parameter whose sign the data cannot tell. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  real root;
}
model {
  root ~ normal(0, 3);
  y ~ normal(square(root), 1);
}
