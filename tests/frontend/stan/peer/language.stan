// Constructs of the language, in the old syntax. Each term of the target has its own element of
// `w` as a weight, so the gradient by `w` shows the terms one by one.
functions {
  real clipped(real x, real top) {
    if (x > top) return top + 0.1 * x;
    else if (x < -top) return -top;
    return x * x;
  }
  int fibonacci(int n);
  int fibonacci(int n) {
    if (n < 2) return n;
    return fibonacci(n - 1) + fibonacci(n - 2);
  }
  int interval(real x, real[] edges) {
    int i = 1;
    while (i <= size(edges) && x > edges[i]) i += 1;
    return i;
  }
  real wedge_lpdf(real y, real rate) { return log(rate) - rate * y; }
  real wedge_lcdf(real y, real rate) { return log1m_exp(-rate * y); }
  real wedge_lccdf(real y, real rate) { return -rate * y; }
  real tally_lpmf(int y, real mean_) { return y * log(mean_) - mean_; }
  void pull_lp(real x) { target += -0.3 * x^2; }
  vector job(vector shared, vector own, real[] xr, int[] xi) {
    return [shared[1] * own[1] + xr[1], own[2] * xi[1]]';
  }
  real[] sir(real t, real[] y, real[] p, real[] xr, int[] xi) {
    real rate = t < xr[1] ? p[1] : p[1] * p[3];
    return {-rate * y[1] * y[2], rate * y[1] * y[2] - p[2] * y[2], p[2] * y[2]};
  }
  real[] forced(real t, real[] y, real[] p, real[] xr, int[] xi) {
    int day = 1;
    while (day <= t) day += 1;
    return {xr[min(day, size(xr))] * p[1] - p[2] * y[1] + 0.1 * floor(t / 2)};
  }
}
data {
  int<lower=1> n;
  int counts[n];
  real edges[3];
  matrix[2, 3] m;
  int picks[3];
  real times[n];
}
transformed data {
  real xr[2, 1] = {{0.5}, {1.5}};
  int xi[2, 1] = {{2}, {3}};
  int none[0];
  real old;
  old <- 7 / 2;  # whole division
}
parameters {
  vector[40] w;
  real a;
  real<lower=0> b;
  real<upper=2> c;
  real<lower=-1, upper=b> d;
  real<offset=a, multiplier=b> e;
  vector<lower=0.1, upper=0.9>[3] v;
  simplex[4] share;
  ordered[3] cut;
  positive_ordered[2] steps[2];
  cholesky_factor_corr[3] root;
  cholesky_factor_cov[3, 2] tall;
  cov_matrix[3] cov;
  unit_vector[3] way;
}
transformed parameters {
  matrix[3, 3] square_ = cov + v * cut';
  real<lower=0> scaled = b * v[1];
}
model {
  vector[40] term = rep_vector(0, 40);
  matrix[2, 3] copy = m;
  real cube[2, 2, 3];
  real running = 0;
  vector[2] own[2] = {head(v, 2), tail(cut, 2)};
  real path[n, 3] = integrate_ode_rk45(sir, {1 - v[1] / 10, v[1] / 10, 0}, 0, times,
                                       {1 + v[2], v[3] / 2, share[1]}, {2.5}, none, 1e-11, 1e-11, 1e6);
  real stiff[n, 3] = integrate_ode_bdf(sir, path[n], 0, times, {v[1], v[2], 1.0}, {100.0}, none,
                                       1e-11, 1e-11, 1e6);
  real driven[n, 1] = integrate_ode_rk45(forced, {a}, 0, times, {b, v[1]}, edges, none, 1e-11, 1e-11, 1e6);

  term[1] = old + -7 / 2 + 7 % 3 + -7 % 3 + fibonacci(7) - 2^-1 + -2^2 + 2^3^0.5;
  term[2] = clipped(a, 0.5) + clipped(c, 0.7) + (a > 0 ? 1 : 2.5) / 2 + (n > 0 ? 1 : 2.5) / 2;
  term[3] = m[1, min(interval(a, edges), 3)] * c + interval(d, edges);
  copy[1] = copy[2] .* v';
  copy[, 2] = [a, b]';
  copy[2, 2:3] *= c;
  term[4] = sum(copy .* m) + sum(copy[:, picks] * v) + copy[2][1] + sum(v[picks][2:]) + sum(v[:2]);
  for (i in 1:2) for (j in 1:2) cube[i, j] = {a * i, b * j, c};
  cube[2, 1][2:3] = cube[1, 2, 1:2];
  term[5] = dot_product(to_array_1d(cube), to_array_1d(rep_array({1.0, 2.0, 4.0}, 4))) + sum(cube[, 1, 2]);
  for (x in copy) running = running / 2 + x;
  term[6] = running;
  for (i in 1:3) {
    if (cut[i] < a) continue;
    if (cut[i] > b) break;
    term[7] += cut[i] * i;
  }
  term[8] = (a > 0 && c < 1) + 2 * (a > 0.4 || !(d < 0)) + (a != c);
  term[9] = dot_product(map_rect(job, v, own, xr, xi), [1, 2, 3, 4]');
  term[10] = path[2, 2] + 3 * path[n, 3];
  term[11] = stiff[n, 2] + stiff[1, 1];
  term[12] = driven[n, 1] + driven[2, 1];
  term[13] = sum(matrix_exp(square_ / 10) * v) + sum(matrix_exp_multiply(-root, m'));
  term[14] = determinant(square_) + log_determinant(cov) + trace(inverse(square_));
  term[15] = sum(square_ \ v) + sum(v' / square_) + sum(mdivide_left_tri_low(root, v));
  term[16] = sum(cholesky_decompose(cov) * v) + quad_form(cov, v) + sum(quad_form_diag(cov, v));
  term[17] = sum(diag_pre_multiply(v, root) * cut) + sum(diag_post_multiply(root, v) * cut)
             + sum(multiply_lower_tri_self_transpose(square_)) + sum(crossprod(m) * v);
  term[18] = dot_product(to_vector(copy), to_vector(to_matrix(to_array_1d(m), 3, 2)))
             + dot_product(to_row_vector(append_col(tall, v)), to_vector(append_row(copy, v')));
  term[19] = mean(v) + sd(cut) + variance(share) + prod(v) + max(cut) + min(share) + log_sum_exp(cut);
  term[20] = dot_product(softmax(cut), cumulative_sum(v)) + log_softmax(v)[2] + sort_desc(v)[1]
             + sort_asc(share)[2] + rank(v, 2) + distance(v, cut);
  term[21] = sum(block(square_, 2, 1, 2, 2)) + sum(sub_col(square_, 2, 3, 2)) + sum(sub_row(m, 2, 2, 2))
             + segment(share, 2, 2)[2] + col(tall, 2)[3] + row(tall, 3)[1] + sum(rep_matrix(v, 2) * m);
  term[22] = sum(rows_dot_product(square_, root) .* v) + columns_dot_self(tall)[2] + dot_self(cut)
             + sum(diag_matrix(v) * diagonal(cov)) + dims(m)[2] + cols(m) + num_elements(cube);
  term[23] = exp(a) + log(b) + sqrt(b) + cbrt(a) + square(c) + inv(b) + inv_sqrt(b) + log2(b) + log10(b) + exp2(a);
  term[24] = sin(a) + cos(a) + tan(v[1]) + asin(v[1]) + acos(v[2]) + atan(c) + atan2(a, c) + hypot(a, b);
  term[25] = sinh(a) + cosh(a) + tanh(a) + asinh(c) + acosh(1 + b) + atanh(v[3]);
  term[26] = erf(a) + erfc(c) + Phi(a) + inv_Phi(v[1]) + Phi_approx(c) + inv_cloglog(a);
  term[27] = logit(v[1]) + inv_logit(a) + log1p(b) + log1m(v[2]) + expm1(a) + log1p_exp(c) + log1m_exp(-b)
             + log_inv_logit(a) + log1m_inv_logit(c) + log_diff_exp(b, -b) + log_sum_exp(a, c);
  term[28] = lgamma(b) + tgamma(b) + lgamma(-v[1]) + tgamma(-v[2]) + lbeta(b, v[1]) + lchoose(5 + b, v[2])
             + choose(6, 2) + lmultiply(a, b);
  term[29] = gamma_p(1 + b, v[1]) + gamma_q(2.5, b) + inc_beta(2.0, 3.5, v[2]);
  term[30] = floor(3 * a) + ceil(3 * c) + round(3 * a) + round(-2.5) + trunc(3 * c) + fabs(a) + step(a)
             + fmin(a, c) + fmax(a, d) + fdim(a, c) + fmod(5 * a, 0.7) + abs(-3) + int_step(c);
  term[31] = log_mix(v[1], a, c) + fma(a, b, c) + pow(b, a) + pi() + sqrt2();
  term[32] = e + d + scaled;
  term[33] = dot_product(share, [1, 2, 4, 8]');
  term[34] = steps[1, 2] + 3 * steps[2][1] + dot_product(way, v);
  term[35] = sum(root * cut) + sum(tall' * cut);
  term[36] = sum(cov_exp_quad({a, c, d}, b, v[1]) * v);
  target += w .* term;

  b ~ wedge(v[1]) T[0.01, 50];
  v[2] ~ wedge(b) T[0.05, ];
  counts[1] ~ tally(b);
  pull_lp(a);
  increment_log_prob(-fabs(c));
  if (a > 0) {
    c ~ normal(a, 2);
    b ~ gamma(2, 3);
    counts ~ poisson(b);
    v[1] ~ beta(2, b);
    counts[2] ~ binomial(20, v[2]);
  } else {
    c ~ cauchy(0, 3);
    // This is RStan's `b ~ lognormal(0.2, 0.7)`, which leaves out a term that Stan 2.39 keeps.
    target += -0.5 * square((log(b) - 0.2) / 0.7) - log(b);
    b ~ exponential(2);
    c ~ uniform(-10, 10);
  }
  if (a > 100) reject("a is ", a);
}
