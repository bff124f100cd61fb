class Shared {
  long x = 1, longest;

  synchronized void stir(int steps) {
    for (int step = 0; step < steps; step++) {
      x ^= x << 13;
      x ^= x >>> 7;
    }
  }

  synchronized void report(long nanos) { longest = Math.max(longest, nanos); }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int batch = Integer.parseInt(args[0]), steps = Integer.parseInt(args[1]);
    Shared shared = new Shared();
    long stop = System.nanoTime() + 500_000_000;
    runThreads(8, number -> {
      long longest = 0;
      for (long before = System.nanoTime(), after; before < stop; before = after) {
        for (int i = 0; i < batch; i++) shared.stir(steps);
        after = System.nanoTime();
        longest = Math.max(longest, after - before);
      }
      shared.report(longest);
    });
    System.out.println((shared.x != 0) + "\n" + shared.longest);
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
