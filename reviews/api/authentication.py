"""API tokens."""

from typing import Any

from knox import auth
from rest_framework import exceptions


class TokenAuthentication(auth.TokenAuthentication):  # type: ignore[misc]
    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():  # knox would pass any bytes on to the database
            raise exceptions.AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)
