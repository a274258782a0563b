functions {
  vector f(real t, vector y, real k) { return [-k * y[1], k * y[1] - y[2]]'; }
}
data { int n; array[n] int y; matrix[2, 2] m; }
transformed data { int i = 0; while (i < n) i += 1; vector[2] v = m \ [1, 2]'; }
parameters { vector<lower=0>[n] k; simplex[3] s; cholesky_factor_corr[2] l; }
transformed parameters { matrix[2, 2] e = matrix_exp(k[1] * m); }
model {
  vector[2] x = v;
  for (j in 1:n) {
    x = ode_rk45(f, x, 0, {1.0}, k[j])[1];
    if (x[1] > 1) y[j] ~ poisson(x[2]) T[0, 9]; else target += sum(s[2:]);
  }
  l ~ lkj_corr_cholesky(2);
}
generated quantities { array[n] int z = poisson_rng(k); }
---
{"n": 2, "y": [1, 2], "m": [[1, 0], [0, 2]]}
