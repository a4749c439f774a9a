"""Template tags and filters: ``{% load workbench %}``."""
