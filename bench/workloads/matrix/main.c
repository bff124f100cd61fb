#include <stdio.h>
#include <stdlib.h>

static double **blank(long size) {
  double **matrix = malloc(size * sizeof *matrix);
  for (long i = 0; i < size; i++) matrix[i] = calloc(size, sizeof **matrix);
  return matrix;
}

static double **pattern(long size, long step) {
  double **matrix = blank(size);
  for (long i = 0; i < size; i++)
    for (long j = 0; j < size; j++) matrix[i][j] = (i * step + j) % 10;
  return matrix;
}

static double **product(double **a, double **b, long size) {
  double **c = blank(size);
  for (long i = 0; i < size; i++) {
    for (long j = 0; j < size; j++) {
      double sum = 0;
      for (long k = 0; k < size; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  }
  return c;
}

int main(int argc, char **argv) {
  long size = atol(argv[1]);
  double **a = pattern(size, 3), trace = 0;
  double **c = product(product(a, pattern(size, 7), size), a, size);
  for (long i = 0; i < size; i++) trace += c[i][i];
  printf("%ld\n", (long)trace);
}
