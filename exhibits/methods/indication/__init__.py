"""From adjusted experience to the indicated change and its summary."""
