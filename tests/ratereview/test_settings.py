"""Settings that cannot be read are named, with no traceback."""

import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from ratereview import settings


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RATEREVIEW_TIME_ZONE", "Central"),
        ("RATEREVIEW_LOG_LEVEL", "loud"),
        ("RATEREVIEW_LOG_FORMAT", "xml"),
        ("RATEREVIEW_TRUSTED_PROXIES", "my-proxy"),
        ("RATEREVIEW_COMPRESS", "gzip"),
        ("RATEREVIEW_URL", "https://localhost:port"),
        ("CELERY_BROKER_URL", "localhost:6379"),
        ("CELERY_BROKER_URL", "redis://localhost:port/0"),
        ("DATABASE_URL", "mysql://localhost/rates"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        runpy.run_path(settings.__file__)
