"""The product's settings, in a scratch home, with tasks run on the spot. `DATABASE_URL` chooses the database."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith(("RATEREVIEW_", "CELERY_"))]:
    del os.environ[_name]
os.environ["RATEREVIEW_HOME"] = tempfile.mkdtemp(prefix="ratereview-tests-")
atexit.register(shutil.rmtree, os.environ["RATEREVIEW_HOME"], ignore_errors=True)

from ratereview.settings import *  # noqa: E402, F403
from ratereview.settings import DATABASES, HOME  # noqa: E402

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if _database["ENGINE"].endswith("sqlite3"):
    _database["TEST"] = {"NAME": HOME / "test.sqlite3"}  # a file, so that threads lock it as they do in earnest
    _database["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
else:
    _database["TEST"] = {"NAME": f"test_ratereview_{os.getpid()}"}

CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
ISOLATE_UPLOADS = False  # tests of isolation turn it on, as every real server has it
JOB_LEASE_SECONDS = 3600
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of the static files
