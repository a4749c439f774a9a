"""The sign-in page."""

from typing import Any

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpResponse


class SignIn(LoginView):
    template_name = "reviews/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"single_sign_on": settings.OIDC_PROVIDER is not None}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        if settings.ONE_TIME_CODES == "off":
            return super().form_valid(form)
        from allauth.account.utils import perform_login

        # This asks for the user's code, if they have set one up, before it signs them in.
        response: HttpResponse = perform_login(self.request, form.get_user(), redirect_url=self.get_success_url())
        return response
