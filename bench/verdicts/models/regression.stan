// A regression on ten correlated predictors. The data are simulated.
data {
  int N;
  matrix[N, 10] x;
  vector[N] y;
}
parameters {
  vector[10] b;
}
model {
  b ~ normal(0, 2);
  y ~ normal(x * b, 1);
}
