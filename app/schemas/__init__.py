"""The API's requests and answers as Pydantic models. `parsing` reads a body into one."""
