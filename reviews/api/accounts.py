"""Users, for admins; and one's own password and tokens."""

from functools import cached_property
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import View
from reviews.api.serializers import InputSerializer, OutputSerializer, optional_text
from reviews.models import Role, User
from reviews.services.accounts import manage, users
from reviews.services.base.validation import require_admin

_SECRET = {"Cache-Control": "no-store"}


class AccountSerializer(OutputSerializer):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.values)
    active = serializers.BooleanField(source="is_active")
    locked = serializers.SerializerMethodField(help_text="Too many wrong passwords have paused their sign-in.")
    last_sign_in = serializers.DateTimeField(source="last_login", allow_null=True)

    def get_locked(self, user: User) -> bool:
        return user.username.lower() in self._locked_names

    @cached_property
    def _locked_names(self) -> set[str]:
        return manage.locked_names()


class NewUserSerializer(InputSerializer):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.values)


class EditUserSerializer(InputSerializer):
    role = serializers.ChoiceField(Role.values, required=False)
    active = serializers.BooleanField(required=False)
    reason = optional_text()


class PasswordSerializer(OutputSerializer):
    username = serializers.CharField()
    password = serializers.CharField(help_text="Random, and never shown again.")


class OwnPasswordSerializer(InputSerializer):
    current = serializers.CharField(trim_whitespace=False)
    new = serializers.CharField(trim_whitespace=False, max_length=1000)


class TokenSerializer(OutputSerializer):
    starts_with = serializers.CharField(help_text="Its first characters, by which it is revoked.")
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry", allow_null=True)


class NewTokenSerializer(InputSerializer):
    days = serializers.IntegerField(default=users.TOKEN_DAYS, min_value=1, max_value=users.MAX_TOKEN_DAYS)


class MadeTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Never shown again.")


class Users(View):
    @extend_schema(responses=AccountSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Every user. For admins."""
        require_admin(self.actor)
        return self.page(User.objects.all(), AccountSerializer)

    @extend_schema(request=NewUserSerializer, responses={201: PasswordSerializer})
    def post(self, request: Request) -> Response:
        """Add a user, with a random password. For admins."""
        require_admin(self.actor)
        password = users.random_password()
        user = users.create_user(actor=self.actor, password=password, **self.body(NewUserSerializer))
        return Response({"username": user.username, "password": password}, status=201, headers=_SECRET)


class OneUser(View):
    @extend_schema(responses=AccountSerializer)
    def get(self, request: Request, username: str) -> Response:
        """One user. For admins."""
        return Response(AccountSerializer(manage.managed(self.actor, username)).data)

    @extend_schema(request=EditUserSerializer, responses=AccountSerializer)
    def patch(self, request: Request, username: str) -> Response:
        """Change a user's role, or deactivate or reactivate them. For admins, of whom the last cannot be lost."""
        user = manage.managed(self.actor, username)
        changed = manage.edit_user(actor=self.actor, user=user, **self.body(EditUserSerializer))
        return Response(AccountSerializer(changed).data)


class UserPassword(View):
    @extend_schema(request=None, responses=PasswordSerializer)
    def post(self, request: Request, username: str) -> Response:
        """Give another user a random password, and sign them out. For admins."""
        user = manage.managed(self.actor, username)
        password = manage.reset_password(actor=self.actor, user=user)
        return Response({"username": user.username, "password": password}, headers=_SECRET)


class UserLock(View):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, username: str) -> Response:
        """End a user's lockout. For admins."""
        manage.unlock(actor=self.actor, user=manage.managed(self.actor, username))
        return Response(status=204)


class UserTokens(View):
    @extend_schema(responses=TokenSerializer(many=True))
    def get(self, request: Request, username: str) -> Response:
        """A user's tokens. For admins."""
        return self.page(manage.tokens(manage.managed(self.actor, username)), TokenSerializer)


class UserToken(View):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, username: str, starts_with: str) -> Response:
        """Revoke a user's token. For admins."""
        manage.revoke_token(actor=self.actor, user=manage.managed(self.actor, username), starts_with=starts_with)
        return Response(status=204)


class OwnPassword(View):
    @extend_schema(request=OwnPasswordSerializer, responses={204: None})
    def put(self, request: Request) -> Response:
        """Change your password, which signs you out of every browser. Your tokens go on working."""
        address = request.META.get("REMOTE_ADDR", "")
        manage.change_password(actor=self.actor, address=address, **self.body(OwnPasswordSerializer))
        return Response(status=204)


class OwnTokens(View):
    @extend_schema(responses=TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your tokens that still work."""
        return self.page(manage.tokens(self.actor), TokenSerializer)

    @extend_schema(request=NewTokenSerializer, responses={201: MadeTokenSerializer})
    def post(self, request: Request) -> Response:
        """Make a token that acts as you."""
        token = users.create_token(actor=self.actor, user=self.actor, **self.body(NewTokenSerializer))
        row = manage.tokens(self.actor).filter(starts_with=token[: manage.TOKEN_START])[0]
        made: dict[str, Any] = {**TokenSerializer(row).data, "token": token}
        return Response(made, status=201, headers=_SECRET)


class OwnToken(View):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, starts_with: str) -> Response:
        """Revoke one of your tokens."""
        manage.revoke_token(actor=self.actor, user=self.actor, starts_with=starts_with)
        return Response(status=204)


urlpatterns = [
    path("me/password/", OwnPassword.as_view(), name="own-password"),
    path("me/tokens/", OwnTokens.as_view(), name="own-tokens"),
    path("me/tokens/<str:starts_with>/", OwnToken.as_view(), name="own-token"),
    path("users/", Users.as_view(), name="users"),
    path("users/<str:username>/", OneUser.as_view(), name="user"),
    path("users/<str:username>/password/", UserPassword.as_view(), name="user-password"),
    path("users/<str:username>/lock/", UserLock.as_view(), name="user-lock"),
    path("users/<str:username>/tokens/", UserTokens.as_view(), name="user-tokens"),
    path("users/<str:username>/tokens/<str:starts_with>/", UserToken.as_view(), name="user-token"),
]
