// Such as `3 of 7 files, 18 of 69 MB, 2 minutes left`.
import { plural, t } from '../../helpers/language.js';
import { LOCALE } from '../../helpers/locale.js';

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte', 'terabyte'];
/** The speed is that of this last stretch. */
const WINDOW_MS = 20_000;
const MIN_WINDOW_MS = 1000;

export class Progress {
  /**
   * @param {number} files in all
   * @param {number | undefined} bytes in all, if each size is listed
   */
  constructor(files, bytes) {
    this.files = files;
    this.bytes = bytes;
    /** @type {{ time: number, share: number }[]} */
    this.samples = [];
  }

  /**
   * @param {number} files that are done
   * @param {number} bytes
   * @param {number} time now
   */
  after(files, bytes, time) {
    const share = Math.min(1, this.bytes ? bytes / this.bytes : files / this.files) || 0;
    this.samples = [...this.samples.filter((sample) => time - sample.time <= WINDOW_MS), { time, share }];
    const [first] = this.samples;
    const isMoving = time - first.time >= MIN_WINDOW_MS && share > first.share;
    const seconds = (1 - share) * (time - first.time) / (share - first.share) / 1000;
    const parts = [
      plural(this.files, '{done} of {count} file', '{done} of {count} files', { done: files }),
      this.amount(bytes),
      ...(isMoving ? [t('{time} left', { time: duration(seconds) })] : []),
    ];
    return { share, text: parts.join(', ') };
  }

  /**
   * As in the listing, each unit is 1,024 of the one before.
   * @param {number} done
   */
  amount(done) {
    const total = this.bytes ?? done;
    const power = Math.min(UNITS.length - 1, Math.floor(Math.log(total / 0.95) / Math.log(1024)));
    const [unit, size] = [UNITS[Math.max(0, power)], 1024 ** Math.max(0, power)];
    /** @param {number} bytes */
    const scaled = (bytes) => Number((bytes / size).toFixed(total / size < 9.95 ? 1 : 0));
    const all = inUnit(scaled(total), unit, size > 1 ? 'short' : 'long');
    return this.bytes === undefined ? all : t('{done} of {total}', { done: scaled(Math.min(done, total)), total: all });
  }
}

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 90) return inUnit(Math.ceil(seconds), 'second', 'long');
  if (seconds < 90 * 60) return inUnit(Math.round(seconds / 60), 'minute', 'long');
  return inUnit(Math.round(seconds / 3600), 'hour', 'long');
}

/**
 * Such as `69 MB` or `2 minutes`.
 * @param {number} number
 * @param {string} unit one that Intl knows
 * @param {'short' | 'long'} unitDisplay
 */
function inUnit(number, unit, unitDisplay) {
  return new Intl.NumberFormat(LOCALE, { style: 'unit', unit, unitDisplay }).format(number);
}
