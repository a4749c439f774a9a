"""Signing in: passwords, single sign-on and one-time codes, and what a session must satisfy."""
