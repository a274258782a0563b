// A survey, and the trials of its test on known cases and controls. The data are simulated.
data {
  int N;
  array[N] int tested;
  array[N] int positive;
}
parameters {
  real<lower=0, upper=1> prevalence;
  real<lower=0, upper=1> sensitivity;
  real<lower=0, upper=1> false_rate;
}
model {
  positive[1] ~ binomial(tested[1], prevalence * sensitivity + (1 - prevalence) * false_rate);
  positive[2] ~ binomial(tested[2], sensitivity);
  positive[3] ~ binomial(tested[3], false_rate);
}
