"""The development of an insurer's book: its inputs, and the factor that each period takes."""
