from django.urls import include, path

from ratereview import health

handler500 = "ratereview.faults.server_error"

urlpatterns = [
    path("health/live/", health.live, name="health-live"),
    path("health/ready/", health.ready, name="health-ready"),
    path("api/v1/", include("reviews.api.urls")),
    path("", include("reviews.urls")),
]
