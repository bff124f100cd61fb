class Account {
  long balance;
  synchronized void add(long amount) { balance += amount; }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int threads = Integer.parseInt(args[0]), each = Integer.parseInt(args[1]) / threads;
    Account[] accounts = new Account[1000];
    java.util.Arrays.setAll(accounts, at -> new Account());
    runThreads(threads, number -> {
      long seed = number;
      for (int i = 0; i < each; i++) {
        seed = seed * 6364136223846793005L + 1442695040888963407L;
        accounts[(int) (seed >>> 44) % 1000].add(-5);
        accounts[(int) (seed >>> 24 & 1048575) % 1000].add(5);
      }
    });
    long checksum = 0;
    for (int i = 0; i < 1000; i++) checksum += i * accounts[i].balance;
    System.out.println(checksum);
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
