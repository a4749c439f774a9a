"""Forms: from what people type to the arguments of a service."""
