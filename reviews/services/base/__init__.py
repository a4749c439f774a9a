"""What every service stands on: background jobs, validation and temporary files."""
