import java.util.ArrayList;
import java.util.List;

public class Main {
  static List<Integer> primesBelow(int limit) {
    boolean[] crossed = new boolean[limit];
    List<Integer> primes = new ArrayList<>();
    for (int n = 2; n < limit; n++) {
      if (crossed[n]) continue;
      primes.add(n);
      for (long multiple = (long) n * n; multiple < limit; multiple += n) crossed[(int) multiple] = true;
    }
    return primes;
  }

  public static void main(String[] args) {
    int limit = Integer.parseInt(args[0]);
    long total = 0;
    for (int round = 0; round < 40; round++) {
      for (int prime : primesBelow(limit + round)) total += prime;
    }
    System.out.println(total);
  }
}
