// The functions that the statements of statements.txt call.
real inner_lpdf(real y, real s) { return normal_lupdf(y | 0, s); }
real local_lpdf(real y, real s) { real t = s; return normal_lupdf(y | 0, t); }
real listed_lpdf(real y, real s) { return normal_lupdf(y | 0, {s, 2.0}); }
real chosen_lpdf(real y, real s) { return normal_lupdf(y | 0, y > 0 ? s : 2.0); }
real twice(real x) { return 2 * x; }
real doubled_lpdf(real y, real s) { return normal_lupdf(y | 0, twice(s)); }
real outer_lpdf(real y, real s) { return inner_lupdf(y | s) + 2 * inner_lpdf(y | s); }
real early_lpdf(real y, real s) { if (y < 0) return normal_lupdf(y | 0, 2 * s); return normal_lupdf(y | 0, s); }
void pull_lp(real y, real s) { y ~ normal(0, s); }
real part_lpmf(array[] int y, int from, int to, real mu) { return poisson_lupmf(y | mu); }
real ramp_lpdf(vector y, vector r) { return sum(log(r) - r .* y); }
real ramp_lccdf(real y, vector r) { return -sum(r) * y; }
real ramp_lcdf(real y, vector r) { return sum(log1m_exp(-r * y)); }
real flat_lcdf(real y, real r) { return log1m_exp(-r * y); }
real flat_lpdf(vector y, real r) { return sum(log(r) - r * y); }
real flat_lccdf(real y, real r) { return -r * y; }
real guarded(real x) { if (x > 1) return x; return log1m(2); }
