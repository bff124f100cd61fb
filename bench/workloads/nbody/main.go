package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
)

type Body struct{ x, y, z, vx, vy, vz, mass float64 }

func (body *Body) push(dx, dy, dz, by float64) {
	body.vx += dx * by
	body.vy += dy * by
	body.vz += dz * by
}

func advance(bodies []Body, time float64) {
	for i := range bodies {
		a := &bodies[i]
		for j := i + 1; j < len(bodies); j++ {
			b := &bodies[j]
			dx, dy, dz := a.x-b.x, a.y-b.y, a.z-b.z
			squared := dx*dx + dy*dy + dz*dz
			strength := time / (squared * math.Sqrt(squared))
			a.push(dx, dy, dz, -b.mass*strength)
			b.push(dx, dy, dz, a.mass*strength)
		}
	}
	for i := range bodies {
		body := &bodies[i]
		body.x += body.vx * time
		body.y += body.vy * time
		body.z += body.vz * time
	}
}

func main() {
	steps, _ := strconv.Atoi(os.Args[1])
	bodies := []Body{{mass: 1}}
	for i := 1; i < 5; i++ {
		radius := float64(5 * i)
		bodies = append(bodies, Body{x: radius, z: radius / 50, vy: math.Sqrt(1 / radius), mass: 0.0001})
	}
	for range steps {
		advance(bodies, 0.001)
	}
	for _, body := range bodies {
		fmt.Println(int(body.x * 100))
	}
}
