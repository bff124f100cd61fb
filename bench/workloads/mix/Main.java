class Tally {
  long total;
  synchronized void add(long amount) { total += amount; }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int threads = Integer.parseInt(args[0]), each = Integer.parseInt(args[1]) / threads;
    int steps = Integer.parseInt(args[2]);
    Tally tally = new Tally();
    runThreads(threads, number -> {
      long x = number + 1;
      for (int job = 0; job < each; job++) {
        for (int step = 0; step < steps; step++) {
          x ^= x << 13;
          x ^= x >>> 7;
          x ^= x << 17;
        }
        tally.add(x & 255);
      }
    });
    System.out.println(tally.total);
  }

  static void runThreads(int count, java.util.function.IntConsumer body) throws Exception {
    Thread[] threads = new Thread[count];
    for (int i = 0; i < count; i++) {
      int number = i;
      (threads[i] = new Thread(() -> body.accept(number))).start();
    }
    for (Thread thread : threads) thread.join();
  }
}
