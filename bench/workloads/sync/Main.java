class Counter {
  long calls, total;

  synchronized void add(long amount) {
    calls++;
    total += amount;
  }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int threads = Integer.parseInt(args[0]), each = Integer.parseInt(args[1]) / threads;
    Counter counter = new Counter(), other = new Counter();
    boolean alternate = args[2].equals("1");
    runThreads(threads, number -> {
      if (alternate) {
        for (int i = 0; i < each; i += 2) { counter.add(i); other.add(i); }
      } else {
        for (int i = 0; i < each; i++) counter.add(i);
      }
    });
    System.out.println(counter.calls + " " + counter.total);
    System.out.println(other.calls + " " + other.total);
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
