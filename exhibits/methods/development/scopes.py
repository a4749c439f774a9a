"""Whose losses a triangle holds."""

from exhibits.inputs.schema import code

STATE, MULTISTATE = "state", "multistate"
SCOPE = code("scope", "Whether the losses are this state's or many states'.", choices=(STATE, MULTISTATE))
