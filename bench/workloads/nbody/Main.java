public class Main {
  static final class Body {
    double x, y, z, vx, vy, vz, mass;

    Body(double radius, double mass) {
      x = radius;
      z = radius / 50;
      vy = radius > 0 ? Math.sqrt(1 / radius) : 0;
      this.mass = mass;
    }

    void push(double dx, double dy, double dz, double by) {
      vx += dx * by;
      vy += dy * by;
      vz += dz * by;
    }
  }

  static void advance(Body[] bodies, double time) {
    for (int i = 0; i < bodies.length; i++) {
      Body a = bodies[i];
      for (int j = i + 1; j < bodies.length; j++) {
        Body b = bodies[j];
        double dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
        double squared = dx * dx + dy * dy + dz * dz;
        double strength = time / (squared * Math.sqrt(squared));
        a.push(dx, dy, dz, -b.mass * strength);
        b.push(dx, dy, dz, a.mass * strength);
      }
    }
    for (Body body : bodies) {
      body.x += body.vx * time;
      body.y += body.vy * time;
      body.z += body.vz * time;
    }
  }

  public static void main(String[] args) {
    Body[] bodies = new Body[5];
    for (int i = 0; i < 5; i++) bodies[i] = new Body(5 * i, i == 0 ? 1 : 0.0001);
    for (int step = Integer.parseInt(args[0]); step > 0; step--) advance(bodies, 0.001);
    for (Body body : bodies) System.out.println((long) (body.x * 100));
  }
}
