"""The Django project and the `ratereview` command. Importing this package imports no Django."""
