"""The WSGI application, which `ratereview serve` runs and any other WSGI server can."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ratereview.settings")
application = get_wsgi_application()
