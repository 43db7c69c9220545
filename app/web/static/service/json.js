/** As `JSON.parse`, but a long id or seed keeps every digit, where the browser can tell them. */
export function parseJson(text) {
  if (!JSON.rawJSON || !/[:[,]\s*-?[0-9]{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (key, value, { source }) => {
    if (Number.isSafeInteger(value) || !/^-?[0-9]+$/.test(source ?? "")) return value;
    return key === "id" ? source : JSON.rawJSON(source);
  });
}
