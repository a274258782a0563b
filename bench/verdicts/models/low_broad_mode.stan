// A second mode that lies 17 below the first in log density, and holds 30% of the mass.
parameters {
  vector[2] x;
}
model {
  target += log_mix(0.7, normal_lpdf(x | 0.5, 0.001), normal_lpdf(x | 12, 3));
}
