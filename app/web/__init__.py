"""The dispatcher's page: static files that use the public API alone."""
