"""The Celery application. The settings say whether its broker is Redis or this process's memory."""

from celery import Celery

app = Celery("ratereview")
app.config_from_object("django.conf:settings", namespace="CELERY")
