"""The API's contract as Pydantic models, and the reading of a request body."""
