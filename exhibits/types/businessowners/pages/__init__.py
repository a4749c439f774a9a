"""From the statewide change to the loss cost pages."""
