# TEMPORARY
from collections.abc import Iterator

from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.validation.error_messages import InputError, raise_if_any
from app.schemas.validation.json_text import MAX_NESTING, json_errors, read_json

__all__ = ["MAX_NESTING", "json_mistakes", "read_json"]


class _OldInputError(InputError):
    def as_error(self, document: object) -> ErrorDetail:
        try:
            raise_if_any([self], document)
        except InvalidInput as invalid:
            return invalid.errors[0]
        raise AssertionError


def json_mistakes(value: object) -> Iterator[_OldInputError]:
    return (_OldInputError(*error) for error in json_errors(value))
