// For each text, prints go/parser's first error as "line: message", or nothing. NUL ends both.
package main

import (
	"bufio"
	"fmt"
	"go/parser"
	"go/scanner"
	"go/token"
	"os"
	"strings"
)

func main() {
	input := bufio.NewReader(os.Stdin)
	for {
		text, err := input.ReadString(0)
		if err != nil {
			return
		}
		text = text[:len(text)-1]
		_, err = parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
		if errors, failed := err.(scanner.ErrorList); failed {
			// Offsets, because a //line comment changes the lines and their order.
			first := errors[0]
			for _, other := range errors {
				if other.Pos.Offset < first.Pos.Offset {
					first = other
				}
			}
			// go/parser puts the end of the input on the last line that has a character.
			before := text[:first.Pos.Offset]
			if before == text {
				before = strings.TrimSuffix(text, "\n")
			}
			fmt.Printf("%d: %s", 1+strings.Count(before, "\n"), first.Msg)
		}
		fmt.Print("\x00")
	}
}
