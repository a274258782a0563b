// A second mode that lies 19 below the first in log density, and holds 30% of the mass.
parameters {
  vector[6] x;
}
model {
  target += log_mix(0.7, normal_lpdf(x | 0.5, 0.5), normal_lpdf(x | 25, 10));
}
