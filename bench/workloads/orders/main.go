package main

import (
	"fmt"
	"os"
	"strconv"
)

type Tariff interface{ price(weight int) int }
type Flat struct{}
type ByWeight struct{}

func (Flat) price(weight int) int     { return 40 }
func (ByWeight) price(weight int) int { return 5 + 3*weight }

type Order struct {
	tariff         Tariff
	budget, weight int
}

func (order *Order) add(item int) { order.weight += item }

func (order *Order) pay() bool {
	order.budget -= order.tariff.price(order.weight)
	return order.budget >= 0
}

func main() {
	count, _ := strconv.Atoi(os.Args[1])
	tariffs := []Tariff{Flat{}, ByWeight{}, ByWeight{}}
	change, cancelled := 0, 0
	for first := 0; first < count; first += 100 {
		var batch []Order
		for id := first; id < first+100; id++ {
			order := Order{tariff: tariffs[id%3], budget: id % 128}
			for item := 0; item <= id%4; item++ {
				order.add(id%8 + item)
			}
			batch = append(batch, order)
		}
		for _, order := range batch {
			if order.pay() {
				change += order.budget
			} else {
				cancelled++
			}
		}
	}
	fmt.Println(change, cancelled)
}
