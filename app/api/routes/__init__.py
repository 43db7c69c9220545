"""The routes, one file for each resource. `app.api.application` includes their routers."""
