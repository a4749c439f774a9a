"""Add a user, or give one a new API token."""

import argparse

from ratereview.commands import CommandError
from ratereview.commands.password import add_password_option, given_password
from ratereview.startup import django_ready


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME")
    parser.add_argument("--role", required=True, choices=["viewer", "analyst", "approver", "admin"])
    parser.add_argument("--token", action="store_true", help="print only a new API token; the user may exist already")
    parser.add_argument("--token-days", type=int, default=90, metavar="DAYS", help="its life (default: %(default)s)")
    add_password_option(parser)


def run(options: argparse.Namespace) -> int:
    given = given_password(options)
    with django_ready():
        from django.db import transaction

        from reviews.services.accounts import users

        if not options.token:
            password = users.random_password() if given is None else given
            user = users.create_user(actor=None, username=options.name, role=options.role, password=password)
            print(f"Added {user.username} as {user.role}.")
            if given is None:
                print(f"Password: {password}")
            return 0
        with transaction.atomic():
            found = users.find(options.name)
            if found and (found.role != options.role or not found.is_active or given is not None):
                role = found.role if found.is_active else "deactivated"
                raise CommandError(f"{found.username} exists already, as {role}, and adduser changes no user.")
            user = found or users.create_user(actor=None, username=options.name, role=options.role, password=given)
            token = users.create_token(actor=None, user=user, days=options.token_days)
        print(token)
    return 0
