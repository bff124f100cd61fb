import java.util.ArrayList;
import java.util.List;

public class Main {
  interface Tariff { long price(long weight); }
  record Flat() implements Tariff { public long price(long weight) { return 40; } }
  record ByWeight() implements Tariff { public long price(long weight) { return 5 + 3 * weight; } }

  static final class Order {
    final Tariff tariff;
    long budget, weight;

    Order(Tariff tariff, long budget) { this.tariff = tariff; this.budget = budget; }
    void add(long item) { weight += item; }
    boolean pay() { budget -= tariff.price(weight); return budget >= 0; }
  }

  public static void main(String[] args) {
    Tariff[] tariffs = {new Flat(), new ByWeight(), new ByWeight()};
    int count = Integer.parseInt(args[0]);
    long change = 0, cancelled = 0;
    for (int first = 0; first < count; first += 100) {
      List<Order> batch = new ArrayList<>();
      for (int id = first; id < first + 100; id++) {
        Order order = new Order(tariffs[id % 3], id % 128);
        for (int item = 0; item <= id % 4; item++) order.add(id % 8 + item);
        batch.add(order);
      }
      for (Order order : batch) {
        if (order.pay()) change += order.budget; else cancelled++;
      }
    }
    System.out.println(change + " " + cancelled);
  }
}
