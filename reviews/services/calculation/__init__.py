"""Running the engine on stored inputs, and keeping its results."""
