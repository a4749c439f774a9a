from django.apps import apps
from django.urls import include, path

from ratereview import health

handler500 = "ratereview.faults.server_error"

urlpatterns = [
    path("health/live/", health.live, name="health-live"),
    path("health/ready/", health.ready, name="health-ready"),
    path("api/v1/", include("reviews.api.urls")),
    path("", include("reviews.urls")),
]
if apps.is_installed("allauth"):
    urlpatterns.append(path("", include("reviews.sign_in.urls")))
