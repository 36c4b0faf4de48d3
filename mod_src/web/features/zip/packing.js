// Compressed files under `AddEncoding`, which a browser unpacks before a script sees them.

/** @import { Item } from './plan.js' */

/**
 * An extension with and without each `Content-Encoding`, and the bytes that start such a file.
 * mod_mime heeds each extension of a name, and not only the last.
 */
const PACKINGS = [
  { coding: 'gzip', packed: /\.gz(?=\.|$)/i, unpacked: '', magic: [0x1f, 0x8b] },
  { coding: 'gzip', packed: /\.tgz(?=\.|$)/i, unpacked: '.tar', magic: [0x1f, 0x8b] },
  { coding: 'gzip', packed: /\.svgz(?=\.|$)/i, unpacked: '.svg', magic: [0x1f, 0x8b] },
  { coding: 'zstd', packed: /\.zst(?=\.|$)/i, unpacked: '', magic: [0x28, 0xb5] },
  { coding: 'br', packed: /\.br(?=\.|$)/i, unpacked: '' },
];

/** @param {string} path */
const nameIn = (path) => path.slice(path.lastIndexOf('/') + 1);

/** @param {string} path */
export function isPacked(path) {
  return PACKINGS.some(({ packed }) => packed.test(nameIn(path)));
}

/**
 * From a server that ignores `Prefer: as-stored`, a compressed file may arrive unpacked. If the first
 * bytes are still those of such a file, the coding was a second one, as from mod_deflate.
 * @param {Item} file
 * @param {Response} response
 * @param {Uint8Array | undefined} start
 */
export function unpackedName({ path, size }, { headers }, start) {
  const name = nameIn(path);
  const codings = headers.get('Content-Encoding')?.toLowerCase() ?? '';
  const packing = PACKINGS.find(({ coding, packed }) => codings.includes(coding) && packed.test(name));
  if (!packing || packing.magic?.every((byte, at) => start?.[at] === byte)) return undefined;
  // `a.tar.gz.asc` is no compressed file, and mod_deflate may have packed it for the transfer.
  const isLastExtension = packing.packed.test(name.slice(name.lastIndexOf('.')));
  const wasStoredSo = isLastExtension || headers.get('Content-Length') === String(size);
  return wasStoredSo ? name.replace(packing.packed, packing.unpacked) : undefined;
}
