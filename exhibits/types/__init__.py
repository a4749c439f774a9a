"""One package a review type. A type declares its input and wires methods together."""
