from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate, pre_migrate


class ReviewsConfig(AppConfig):
    name = "reviews"

    def ready(self) -> None:
        from axes.signals import user_locked_out

        from reviews import tasks  # noqa: F401 (registers them with Celery)
        from reviews.audit import guards
        from reviews.services.accounts import access_log

        user_logged_in.connect(access_log.record_sign_in)
        user_locked_out.connect(access_log.record_lockout)

        # Not a migration: SQLite drops a table's triggers whenever a later one rebuilds it.
        pre_migrate.connect(guards.lift_before_migrate, sender=self)
        post_migrate.connect(guards.install_after_migrate, sender=self)
