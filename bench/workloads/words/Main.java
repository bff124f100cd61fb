import java.util.HashMap;
import java.util.Map;

public class Main {
  public static void main(String[] args) {
    String[] stems = {"mool", "usage", "state", "linear", "shared", "object", "thread"};
    Map<String, Long> counts = new HashMap<>();
    long seed = 1, digest = 0;
    for (int i = Integer.parseInt(args[0]); i > 0; i--) {
      StringBuilder line = new StringBuilder("the");
      for (int j = 0; j < 8; j++) {
        seed = seed * 48271 % 2147483647;
        line.append(' ').append(stems[(int) (seed % 7)]).append(seed % 5000);
      }
      for (String word : line.toString().split(" ")) counts.merge(word, 1L, Long::sum);
    }
    for (var entry : counts.entrySet()) digest += entry.getKey().length() * entry.getValue();
    System.out.println(counts.size() + " " + digest);
  }
}
