"""Give a user a new password, and end any lockout."""

import argparse
import getpass
import sys

from ratereview.startup import django_ready


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME")
    add_password_option(parser)


def add_password_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--password-stdin",
        action="store_true",
        help="read the password from standard input, in place of printing a random one",
    )


def given_password(options: argparse.Namespace) -> str | None:
    if not options.password_stdin:
        return None
    return getpass.getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def run(options: argparse.Namespace) -> int:
    given = given_password(options)
    with django_ready():
        from reviews.services.accounts import users

        user, password = users.named(options.name), users.random_password() if given is None else given
        users.set_password(actor=None, user=user, password=password)
    print(f"{user.username} has a new password.")
    if given is None:
        print(f"Password: {password}")
    return 0
