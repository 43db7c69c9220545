"""Alembic's entry point. `app.store.migrations` hands it a connection that holds the migration lock."""

from alembic import context

from app.store.migrations import is_own_table
from app.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"], target_metadata=metadata, include_name=is_own_table
)
with context.begin_transaction():
    context.run_migrations()
