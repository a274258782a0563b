// A centred funnel, after Neal's.
parameters {
  real v;
  vector[4] x;
}
model {
  v ~ normal(0, 2);
  x ~ normal(0, exp(v / 2));
}
