public class Main {
  static double[][] pattern(int size, int step) {
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) matrix[i][j] = (i * step + j) % 10;
    }
    return matrix;
  }

  static double[][] product(double[][] a, double[][] b) {
    int size = a.length;
    double[][] c = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double sum = 0;
        for (int k = 0; k < size; k++) sum += a[i][k] * b[k][j];
        c[i][j] = sum;
      }
    }
    return c;
  }

  public static void main(String[] args) {
    int size = Integer.parseInt(args[0]);
    double[][] a = pattern(size, 3), c = product(product(a, pattern(size, 7)), a);
    double trace = 0;
    for (int i = 0; i < size; i++) trace += c[i][i];
    System.out.println((long) trace);
  }
}
