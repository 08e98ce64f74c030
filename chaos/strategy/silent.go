package strategy

// silent sends nothing. It wastes no view: the best honest proposal wins in its place.
func silent(*Agent) {}
