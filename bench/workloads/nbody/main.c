#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { double x, y, z, vx, vy, vz, mass; } Body;

static void push(Body *body, double dx, double dy, double dz, double by) {
  body->vx += dx * by;
  body->vy += dy * by;
  body->vz += dz * by;
}

static void advance(Body *bodies, Body *end, double time) {
  for (Body *a = bodies; a < end; a++) {
    for (Body *b = a + 1; b < end; b++) {
      double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
      double squared = dx * dx + dy * dy + dz * dz, strength = time / (squared * sqrt(squared));
      push(a, dx, dy, dz, -b->mass * strength);
      push(b, dx, dy, dz, a->mass * strength);
    }
  }
  for (Body *body = bodies; body < end; body++) {
    body->x += body->vx * time;
    body->y += body->vy * time;
    body->z += body->vz * time;
  }
}

int main(int argc, char **argv) {
  Body bodies[5] = {{.mass = 1}};
  for (int i = 1; i < 5; i++) {
    double radius = 5 * i;
    bodies[i] = (Body){.x = radius, .z = radius / 50, .vy = sqrt(1 / radius), .mass = 0.0001};
  }
  for (long step = atol(argv[1]); step > 0; step--) advance(bodies, bodies + 5, 0.001);
  for (int i = 0; i < 5; i++) printf("%ld\n", (long)(bodies[i].x * 100));
}
