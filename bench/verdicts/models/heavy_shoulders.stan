// A narrow peak on a wide base, as a robust mixture prior gives.
parameters {
  real x;
}
model {
  target += log_mix(0.85, normal_lpdf(x | 0, 1), normal_lpdf(x | 0, 12));
}
