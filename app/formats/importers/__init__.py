"""Turns an uploaded file into the fields or harvesters of a request. docs/inputs.md is the user's view.

Every format takes the same steps, which `pipeline` runs:

1. Bytes to records. `readers` finds the format, and gives sheets of rows or layers of features (`records`).
2. Records to keys. `sheets` and `layers` match columns to the keys of the `registry`. Each gives a `Table`,
   which parses its cells with `values`.
3. Keys to items. `pipeline` makes the ids unique, and validates each item as a request would.

To import a new key, add one `Key` to the registry. For a new kind of item, add one `ItemKind`.
"""
