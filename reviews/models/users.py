from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower


class Role(models.TextChoices):
    """What a user may do in the reviews that they can see. Each role includes those before it."""

    VIEWER = "viewer"
    ANALYST = "analyst"
    APPROVER = "approver"
    ADMIN = "admin"


class User(AbstractUser):
    """A person or a program. Users are deactivated, never deleted: the audit trail names them."""

    role = models.CharField(max_length=16, choices=Role, default=Role.VIEWER)

    class Meta:
        ordering = ("username",)
        constraints = (
            models.CheckConstraint(name="user_role_known", condition=models.Q(role__in=Role.values)),
            models.UniqueConstraint(Lower("username"), name="user_name_unique_in_any_case"),
        )

    @property
    def can_edit(self) -> bool:
        return self.is_active and self.role != Role.VIEWER

    @property
    def can_approve(self) -> bool:
        return self.is_active and self.role in (Role.APPROVER, Role.ADMIN)

    @property
    def is_admin(self) -> bool:
        return self.is_active and self.role == Role.ADMIN
