package chart

import "fmt"

// Path is any number of lines and shapes that share a style. The zero value is empty.
type Path struct {
	data []byte
	// open says that the next point continues a line.
	open bool
}

// To adds a point to the current line, or starts one.
func (p *Path) To(x, y float64) *Path {
	command := 'M'
	if p.open {
		command = 'L'
	}
	p.data, p.open = fmt.Appendf(p.data, "%c%s %s", command, number(x), number(y)), true
	return p
}

// Lift ends the current line.
func (p *Path) Lift() *Path {
	p.open = false
	return p
}

// Rect adds a rectangle by its top left corner.
func (p *Path) Rect(x, y, width, height float64) *Path {
	p.Lift().To(x, y)
	p.data = fmt.Appendf(p.data, "h%sv%sh%sz", number(width), number(height), number(-width))
	return p.Lift()
}

// Shape is the form of a mark or of a legend's key.
type Shape int

// The shapes. A Cross and a Dash have no inside, and need a stroke.
const (
	Circle Shape = iota
	Square
	Diamond
	Triangle
	Cross
	Dash
)

// Mark adds a shape of radius r around a point.
func (p *Path) Mark(shape Shape, x, y, r float64) *Path {
	p.Lift()
	switch shape {
	case Circle:
		p.To(x-r, y)
		p.data = fmt.Appendf(p.data, "a%[1]s %[1]s 0 1 0 %[2]s 0a%[1]s %[1]s 0 1 0 -%[2]s 0z", number(r), number(2*r))
	case Square:
		p.Rect(x-r, y-r, 2*r, 2*r)
	case Diamond:
		p.To(x-r*1.2, y).To(x, y-r*1.2).To(x+r*1.2, y).To(x, y+r*1.2)
		p.data = append(p.data, 'z')
	case Triangle:
		p.To(x-r*1.1, y+r).To(x, y-r*1.1).To(x+r*1.1, y+r)
		p.data = append(p.data, 'z')
	case Cross:
		p.To(x-r, y-r).To(x+r, y+r).Lift().To(x-r, y+r).To(x+r, y-r)
	case Dash:
		p.To(x-r*1.6, y).To(x+r*1.6, y)
	}
	return p.Lift()
}
