/** The fields of a JSON object. There are none if the text is missing or damaged, or holds another kind of value. */
export function jsonFields(text = ""): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" ? { ...value } : {};
  } catch {
    return {};
  }
}
