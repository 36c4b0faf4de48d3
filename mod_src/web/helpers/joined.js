/**
 * Joins the parts, in a buffer of exactly their size.
 * @param {ArrayLike<number>[]} parts
 */
export function joined(parts) {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}
