// A second mode that holds a tenth of the mass.
parameters {
  vector[2] x;
}
model {
  target += log_mix(0.9, normal_lpdf(x | 0, 0.5), normal_lpdf(x | 5, 0.4));
}
