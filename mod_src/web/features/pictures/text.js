// Reads the start of a text file.

export const TEXT_BYTES = 256 * 1024;

/**
 * It rejects if the file is refused, leads elsewhere (a login page, most often) or is not text.
 * @param {string} url
 * @param {AbortSignal} signal
 */
export async function fetchText(url, signal) {
  const response = await fetch(url, { redirect: 'error', signal });
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  // Not by Range, which would count the bytes of a compressed answer.
  const bytes = await readStart(response.body, TEXT_BYTES + 1);
  const isWhole = bytes.length <= TEXT_BYTES;
  const charset = /charset="?([^\s;"]+)/i.exec(response.headers.get('Content-Type') ?? '')?.[1];
  const text = decode(bytes.subarray(0, TEXT_BYTES), charset, isWhole);
  if (text.includes('\0')) throw new Error('the file is not text');
  return { text, isWhole };
}

/**
 * @param {ReadableStream<Uint8Array>} body
 * @param {number} limit
 */
async function readStart(body, limit) {
  const reader = body.getReader();
  const bytes = new Uint8Array(limit);
  let length = 0;
  while (length < limit) {
    const { value } = await reader.read();
    if (!value) return bytes.subarray(0, length);
    const wanted = value.subarray(0, limit - length);
    bytes.set(wanted, length);
    length += wanted.length;
  }
  await reader.cancel();
  return bytes;
}

/**
 * By the first that fits: a byte order mark, the server's charset, UTF-8, windows-1252.
 * @param {Uint8Array} bytes
 * @param {string | undefined} charset
 * @param {boolean} isWhole if not, a character that was cut in two is left out
 */
function decode(bytes, charset, isWhole) {
  const marked = { '255,254': 'utf-16le', '254,255': 'utf-16be', '239,187': 'utf-8' }[bytes.subarray(0, 2).join()];
  for (const encoding of [marked, charset, 'utf-8']) {
    try {
      if (encoding) return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: !isWhole });
    } catch {
      // The label is unknown, or the bytes do not fit it.
    }
  }
  return new TextDecoder('windows-1252').decode(bytes);
}
