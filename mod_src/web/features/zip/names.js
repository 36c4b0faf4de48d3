/** What file systems allow for one name. */
const MAX_NAME_BYTES = 255;
/** Windows takes these for devices, whatever their extension. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

/**
 * A file's name from its URL. Bytes that are not UTF-8 have no place in the archive.
 * @param {string} segment percent-encoded
 * @param {string} shownName what the listing made of those bytes
 */
export function nameInUrl(segment, shownName) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return shownName;
  }
}

/**
 * Makes a name that every system takes for one step down, and for nothing else.
 * @param {string} name
 * @param {boolean} isForWindows then also one that Windows can give to a file
 */
function safeName(name, isForWindows) {
  if (isForWindows) return safeName(name.replace(/[<>:"|?*]|[. ]$/g, '_').replace(DEVICE, '_$&'), false);
  // Windows drops dots and spaces at the end, which would make `..` of more names than that one.
  if (/^[. ]*$/.test(name)) return `_${name}`;
  return name.replace(/[/\\]/g, '_').replace(/\p{Cc}/gu, controlPicture);
}

/**
 * The name of the archive and of the one folder at its top. There, a colon could name a drive.
 * @param {string} name
 * @param {boolean} [isForWindows]
 */
export function topName(name, isForWindows = false) {
  return fitted(safeName(name, isForWindows).replaceAll(':', '_'), '');
}

/**
 * As in the listing. unzip would drop the character.
 * @param {string} control
 */
function controlPicture(control) {
  const code = control.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(0x2400 + code);
  return code === 0x7f ? '\u2421' : '\ufffd';
}

/**
 * @param {string} stem is cut if the name would be too long
 * @param {string} ending in ASCII
 */
function fitted(stem, ending) {
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_NAME_BYTES - ending.length));
  // The mark also keeps what is left from being all dots and spaces.
  return (read < stem.length ? `${stem.slice(0, read).replace(/.$/su, '')}~` : stem) + ending;
}

/** Gives out the paths of an archive, each only once. */
export class Paths {
  /** @param {boolean} [isForWindows] where names that differ only in case are the same */
  constructor(isForWindows = false) {
    this.isForWindows = isForWindows;
    /** @type {Set<string>} */
    this.taken = new Set();
  }

  /**
   * @param {string} folder a path that was given out before
   * @param {string} name
   */
  claim(folder, name) {
    const safe = safeName(name, this.isForWindows);
    const extension = /(?<=.)(\.tar)?\.\w{1,10}$/.exec(safe)?.[0] ?? '';
    const stem = safe.slice(0, safe.length - extension.length);
    for (let copy = 1; ; copy++) {
      const ending = (copy > 1 ? ` (${copy})` : '') + extension;
      const path = `${folder}/${fitted(stem, ending)}`;
      if (this.taken.has(this.keyOf(path))) continue;
      this.taken.add(this.keyOf(path));
      return path;
    }
  }

  /**
   * A name that must be changed gives way to one that need not.
   * @param {string} folder
   * @param {string[]} names
   * @returns {string[]} their paths
   */
  claimAll(folder, names) {
    const unchanged = names.map((name) => safeName(name, this.isForWindows) === name && this.claim(folder, name));
    return unchanged.map((path, position) => path || this.claim(folder, names[position]));
  }

  /** @param {string} path */
  release(path) {
    this.taken.delete(this.keyOf(path));
  }

  /** @param {string} path */
  keyOf(path) {
    return this.isForWindows ? path.toUpperCase() : path;
  }
}
