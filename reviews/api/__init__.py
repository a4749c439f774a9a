"""The REST API. Each module has the serializers, views and routes of one subject, and `urls` gathers them."""
