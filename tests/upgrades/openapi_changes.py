"""Finds what a client of one OpenAPI description would break on in another.

It does not judge a changed `pattern`, or the rules that tie an object's keys to each other.
"""

import math

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_ALL_TYPES = ["object", "array", "string", "number", "boolean", "null"]


def breaking_changes(old, new):
    found = []
    inputs, outputs = _Schemas(old, new, is_input=True), _Schemas(old, new, is_input=False)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            place = f"{method.upper()} {path}"
            if (after := new["paths"].get(path, {}).get(method)) is None:
                found.append(f"{place}: the route is gone")
                continue
            found += _parameters(inputs, place, before, after)
            found += _body(
                inputs, f"{place} body", before.get("requestBody", {}), after.get("requestBody", {})
            )
            for status, answer in before.get("responses", {}).items():
                if status in after["responses"]:
                    found += _body(outputs, f"{place} {status}", answer, after["responses"][status])
                elif status < "400":
                    found.append(f"{place}: the answer {status} is gone")
    return found


def _parameters(schemas, place, *operations):
    before, after = (
        {f"{one['in']} parameter {one['name'].lower()}": one for one in operation.get("parameters", ())}
        for operation in operations
    )
    yield from (f"{place}: the {name} is gone" for name in before if name not in after)
    for name, parameter in after.items():
        if parameter.get("required") and not before.get(name, {}).get("required"):
            yield f"{place}: the {name} is now required"
        if name in before:
            yield from schemas.compare(f"{place} {name}", before[name]["schema"], parameter["schema"])


def _body(schemas, place, before, after):
    if after.get("required") and not before.get("required"):
        yield f"{place}: it is now required"
    for name in before.get("headers", {}).keys() - after.get("headers", {}).keys():
        yield f"{place}: the header {name} is gone"
    for media_type, content in before.get("content", {}).items():
        if (now := after.get("content", {}).get(media_type)) is None:
            yield f"{place}: {media_type} is gone"
        else:
            yield from schemas.compare(place, content.get("schema", {}), now.get("schema", {}))


class _Schemas:
    """An input must take all that it took. An output must keep its keys, and stay within its types."""

    def __init__(self, old, new, *, is_input):
        self._old, self._new, self._is_input = old, new, is_input

    def compare(self, place, before, after, within=()):
        pair = (id(before), id(after))
        if pair in within or (_is_anything(before) and _is_anything(after)):
            return
        olds, news = list(_variants(self._old, before)), list(_variants(self._new, after))
        narrow, wide = (olds, news) if self._is_input else (news, olds)
        for variant in narrow:
            fits = [other for other in wide if _holds(other["type"], variant["type"])]
            pairs = [(variant, other) if self._is_input else (other, variant) for other in fits]
            change = "no longer takes" if self._is_input else "may now be"
            yield from min(
                (list(self._compare_variants(place, *one, (*within, pair))) for one in pairs),
                key=len,
                default=[f"{place}: it {change} {variant['type']}"],
            )

    def _compare_variants(self, place, before, after, within):
        if (values := _values(after)) is not None:
            if _values(before) is None and self._is_input:
                yield f"{place}: it now takes only {values}"
            yield from (f"{place}: {one!r} is gone" for one in _values(before) or () if one not in values)
        if self._is_input:
            yield from (f"{place}: {keyword} is stricter" for keyword in _stricter(before, after))
        required = set(before.get("required", ())), set(after.get("required", ()))
        for key in sorted(required[1] - required[0] if self._is_input else required[0] - required[1]):
            yield f"{place}.{key}: it {'is now required' if self._is_input else 'may now be missing'}"
        for key, schema in before.get("properties", {}).items():
            if key in after.get("properties", {}):
                yield from self.compare(f"{place}.{key}", schema, after["properties"][key], within)
            else:
                yield f"{place}.{key}: the key is gone"
        for keyword in ("items", "additionalProperties"):
            parts = before.get(keyword, True), after.get(keyword, True)
            if False not in parts:
                yield from self.compare(f"{place}[]", *parts, within)
        for pair in zip(before.get("prefixItems", ()), after.get("prefixItems", ()), strict=False):
            yield from self.compare(f"{place}[]", *pair, within)


def _is_anything(schema):
    return schema is True or not schema


def _variants(description, schema):
    """The schema as alternatives of one type each."""
    schema = {} if schema is True else schema
    if "$ref" in schema:
        yield from _variants(description, description["components"]["schemas"][schema["$ref"].split("/")[-1]])
    elif "type" not in schema and (members := schema.get("anyOf") or schema.get("oneOf")):
        for member in members:
            yield from _variants(description, member)
    else:
        types = schema.get("type", _ALL_TYPES)
        yield from (schema | {"type": one} for one in ([types] if isinstance(types, str) else types))


def _holds(wide, narrow):
    return wide == narrow or (wide, narrow) == ("number", "integer")


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _stricter(before, after):
    for keywords, sign in ((_FLOORS, 1), (_CEILINGS, -1)):
        for keyword in keywords:
            # "Above 0" and "0 or more" are two keywords for one limit, and the first is the stricter.
            kin = (keywords[:2] if keyword in keywords[:2] else {keyword}) & before.keys()
            limit = max(((sign * before[one], "exclusive" in one) for one in kin), default=(-math.inf, False))
            if keyword in after and (sign * after[keyword], "exclusive" in keyword) > limit:
                yield keyword
    yield from (keyword for keyword in ("pattern", "multipleOf") if keyword in after.keys() - before.keys())
    if after.get("additionalProperties") is False and before.get("additionalProperties") is not False:
        yield "additionalProperties"
