// Two parameters that the data tie to a parabola. The data are simulated.
data {
  int N;
  vector[N] y;
}
parameters {
  real a;
  real b;
}
model {
  a ~ std_normal();
  b ~ std_normal();
  y ~ normal(a + square(b), 1);
}
