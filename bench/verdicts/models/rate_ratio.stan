// The ratio of two rates, each from a few cases. The data are simulated.
data {
  int N;
  array[N] int cases;
}
parameters {
  vector<lower=0>[N] rate;
}
model {
  rate ~ exponential(0.1);
  cases ~ poisson(rate);
}
generated quantities {
  real ratio = rate[1] / rate[2];
}
