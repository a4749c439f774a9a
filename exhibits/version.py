"""The release number. Stored runs and cached reductions record it."""

VERSION = "0.2.0"
