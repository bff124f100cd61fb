class Counter {
  long total;
  synchronized void add(long amount) { total += amount; }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int calls = Integer.parseInt(args[0]), rounds = Integer.parseInt(args[1]);
    Counter[] counters = new Counter[1000];
    java.util.Arrays.setAll(counters, at -> new Counter());
    var barrier = new java.util.concurrent.Phaser(2);
    runThreads(2, number -> {
      for (int round = 0; round < rounds; round++) {
        int first = (number + round) % 2 * 500;
        for (int at = first; at < first + 500; at++) {
          for (int i = 0; i < calls; i++) counters[at].add(i);
        }
        barrier.arriveAndAwaitAdvance();
      }
    });
    System.out.println(java.util.Arrays.stream(counters).mapToLong(it -> it.total).sum());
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
