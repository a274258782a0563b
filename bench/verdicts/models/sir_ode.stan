// An SIR epidemic that is seen from start to end. The data are simulated.
functions {
  vector sir(real t, vector y, real beta, real gamma) {
    real infection = beta * y[1] * y[2] / 1000;
    return [-infection, infection - gamma * y[2]]';
  }
}
data {
  int N;
  array[N] real day;
  array[N] int ill;
}
parameters {
  real<lower=0> beta;
  real<lower=0> gamma;
}
model {
  array[N] vector[2] y = ode_rk45(sir, [995, 5]', 0, day, beta, gamma);
  beta ~ lognormal(0, 0.5);
  gamma ~ lognormal(-1.2, 0.4);
  ill ~ poisson(y[:, 2]);
}
