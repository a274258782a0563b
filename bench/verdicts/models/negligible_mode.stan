// A second mode that is tall enough to find, and too small to move a 95% limit.
parameters {
  vector[2] x;
}
model {
  target += log_mix(0.999, normal_lpdf(x | 0, 0.5), normal_lpdf(x | 5, 0.05));
}
