import { allows } from '../entries/features.js';
import { loadAsset } from '../helpers/assets.js';
import { create } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';
import { Selection } from './selection.js';

addFeature((table) => {
  // From `file://`, a script can read no file.
  if (!location.protocol.startsWith('http')) return;
  if (table.page === 'listing' && !allows(table, 'download')) return;
  const selection = new Selection(table);
  const button = create('button', { type: 'button', class: 'download' }, t('Download'));
  const chosen = () => (selection.entries.size ? [...selection.entries] : table.visible);
  table.addControl(button);
  button.hidden = !allows(table, 'download');
  table.onChange(() => {
    button.hidden = !allows(table, 'download');
    button.disabled = table.isLoading || chosen().length === 0;
  });

  button.addEventListener('click', async () => {
    if (table.isLoading) return;
    /** @type {import('./zip/plan.js').Choice} */
    const choice = {
      url: table.folderUrl,
      name: table.folderName,
      index: table.isSearch ? undefined : table.index,
      entries: chosen(),
    };
    /** @type {[typeof import('../assets/download.js'), unknown] | undefined} */
    const assets = await Promise.all([loadAsset('download.js'), loadAsset('download.css')]).catch(() => undefined);
    if (assets) assets[0].download(choice);
    else table.status.textContent = t('The server did not answer.');
  });
});
