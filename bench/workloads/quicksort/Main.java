public class Main {
  static void sort(long[] xs, int low, int high) {
    if (low >= high) return;
    long pivot = xs[(low + high) / 2];
    int i = low, j = high;
    while (i <= j) {
      while (xs[i] < pivot) i++;
      while (xs[j] > pivot) j--;
      if (i <= j) {
        long held = xs[i];
        xs[i++] = xs[j];
        xs[j--] = held;
      }
    }
    sort(xs, low, j);
    sort(xs, i, high);
  }

  public static void main(String[] args) {
    long[] xs = new long[Integer.parseInt(args[0])];
    long seed = 1, digest = 0;
    for (int i = 0; i < xs.length; i++) xs[i] = seed = seed * 48271 % 2147483647;
    sort(xs, 0, xs.length - 1);
    for (long x : xs) digest = (digest * 31 + x) % 1000000007;
    System.out.println(digest);
  }
}
