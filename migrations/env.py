"""Alembic's entry point. `app.store.migrating` hands it a connection that holds the migration lock."""

from alembic import context

from app.store.migrating import is_ours
from app.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"], target_metadata=metadata, include_name=is_ours
)
with context.begin_transaction():
    context.run_migrations()
