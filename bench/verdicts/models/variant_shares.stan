// The shares of five variants, some of them rare. The data are simulated.
data {
  int N;
  array[N] int y;
}
parameters {
  simplex[N] share;
}
model {
  share ~ dirichlet(rep_vector(1, N));
  y ~ multinomial(share);
}
