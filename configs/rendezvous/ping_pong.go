// The same as ping_pong.c, in Go.
package main

import (
	"fmt"
	"os"
	"strconv"
)

func main() {
	rounds, _ := strconv.Atoi(os.Args[1])
	ping, pong := make(chan int), make(chan int)
	go func() {
		for {
			pong <- <-ping + 1
		}
	}()
	value := 0
	for i := 0; i < rounds; i++ {
		ping <- value
		value = <-pong
	}
	fmt.Println(value)
}
