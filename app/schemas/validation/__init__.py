"""The checks that span several keys, and the wording of errors.

The checks read the raw JSON and skip whatever has the wrong type. As Pydantic validators they would not run
once a single value was wrong, and a user should get all errors at once.
"""
