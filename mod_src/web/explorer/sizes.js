import { formatSum } from '../helpers/format.js';
import { t } from '../helpers/language.js';
import { Survey } from './survey.js';

/** @import { Index, Sum } from '../entries/entries.js' */
/** @import { Folder } from '../entries/folders.js' */
/** @import { Setting } from './survey.js' */

/** Gives the entry of each folder below the start its `sum`. As in the counts, a symbolic link takes no room. */
export class Sizes extends Survey {
  /** @param {Setting} setting */
  constructor(setting) {
    super(setting, (folder, index) => this.add(folder, index));
    /** @type {Sum} */
    this.total = { bytes: 0, gaps: 1 };
  }

  /**
   * A folder counts as a gap from when it is found until it is read, so a sum is honest wherever the walk stops.
   * @param {Folder} folder
   * @param {Index} index
   */
  add(folder, { entries }) {
    const sizes = entries.filter((entry) => !entry.isFolder && !entry.isLink).map(({ keys }) => keys['content-length']);
    const bytes = sizes.reduce((/** @type {number} */ sum, size) => sum + (size ?? 0), 0);
    const subfolders = folder.subfolders.filter(({ entry }) => !entry?.isLink);
    for (const { entry } of subfolders) if (entry) entry.sum = { bytes: 0, gaps: 1 };
    const above = folder.lineage.slice(this.start.lineage.length).flatMap(({ entry }) => entry?.sum ?? []);
    for (const sum of [this.total, ...above]) {
      sum.bytes += bytes;
      sum.gaps += subfolders.length - (sizes.includes(undefined) ? 0 : 1);
    }
    return subfolders;
  }

  summary() {
    return `${t('With subfolders: {size}.', { size: formatSum(this.total) })} ${this.gaps()}`.trim();
  }
}
