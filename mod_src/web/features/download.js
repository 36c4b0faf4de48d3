import { urlOf } from '../entries/entries.js';
import { allows } from '../entries/features.js';
import { loadAsset } from '../helpers/assets.js';
import { create } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';
import { Selection } from './selection.js';

/** @import { Table } from '../table/table.js' */
/** @import { Choice } from './zip/plan.js' */

addFeature((table) => {
  // From `file://`, a script can read no file.
  if (!location.protocol.startsWith('http')) return;
  if (table.page === 'listing' && !allows(table, 'download')) return;
  new Selection(table);
  const button = create('button', { type: 'button', class: 'download' }, t('Download'));
  table.addControl(button);
  button.hidden = !allows(table, 'download');
  table.onChange(() => {
    button.hidden = !allows(table, 'download');
    button.disabled = table.isLoading || choiceIn(table).entries.length === 0;
  });

  button.addEventListener('click', async () => {
    const choice = choiceIn(table);
    const [first] = choice.entries;
    if (table.isLoading || !first) return;
    const isOneFile = choice.entries.length === 1 && !first.isFolder && (table.selected.size > 0 || !choice.isWhole);
    if (isOneFile && allows(first, 'download')) {
      // The browser's own download has no limit, and outlasts the page.
      if (await table.canLeave()) create('a', { href: urlOf(first).href, download: first.name }).click();
      return;
    }
    /** @type {[typeof import('../assets/download.js'), unknown] | undefined} */
    const assets = await Promise.all([loadAsset('download.js'), loadAsset('download.css')]).catch(() => undefined);
    if (assets) await assets[0].download(choice);
    else table.status.textContent = t('The server did not answer.');
  });
});

/**
 * @param {Table} table
 * @returns {Choice}
 */
function choiceIn(table) {
  const entries = table.selected.size ? [...table.selected] : table.visible;
  const showsPart = table.isSearch || (table.page === 'listing' && /[?;&]P=/.test(location.search));
  const isWhole = !showsPart && !table.filter && entries.length === table.entries.length;
  return { url: table.folderUrl, name: table.folderName, isWhole, entries };
}
