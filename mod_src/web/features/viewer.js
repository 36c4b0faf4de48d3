// The ways into the viewer, whose own code loads on first use. The fragment's `view` names the open file.
import { urlOf } from '../entries/entries.js';
import { allows } from '../entries/features.js';
import { fragmentParameter, setFragment } from '../helpers/address.js';
import { loadAsset } from '../helpers/assets.js';
import { isPlainClick, isPlainKey } from '../helpers/dom.js';
import { addFeature } from '../table/table.js';
import { cardOf } from './grid.js';
import { kindOf } from './pictures/kinds.js';

/** @import { Entry } from '../entries/entries.js' */
/** @import { Table } from '../table/table.js' */
/** @import { Viewer } from './pictures/dialog.js' */

addFeature((table) => {
  /** @type {Viewer | undefined} */
  let viewer;
  /** @type {Entry | undefined} The last that was shown. Two names can read the same. */
  let current;
  let hasOwnHistoryEntry = false;

  /** @param {Entry} entry */
  function open(entry) {
    if (!fragmentParameter('view')) hasOwnHistoryEntry = true;
    setFragment({ view: entry.path }, fragmentParameter('view') ? 'replaceState' : 'pushState');
    current = entry;
    return follow();
  }

  function leave() {
    if (current && table.showsRows && table.visible.includes(current)) table.focus(current);
    else if (current) cardOf(current)?.querySelector('a')?.focus();
    if (!fragmentParameter('view')) return;
    if (hasOwnHistoryEntry) history.back();
    else setFragment({ view: '' });
  }

  function entryInUrl() {
    const path = fragmentParameter('view');
    if (!path) return undefined;
    const candidates = current && table.entries.includes(current) ? [current].concat(table.entries) : table.entries;
    return candidates.find((entry) => entry.path === path && isViewable(entry));
  }

  async function follow() {
    if (!viewer && entryInUrl()) {
      /** @type {[typeof import('../assets/viewer.js'), unknown]} */
      const [{ createViewer }] = await Promise.all([loadAsset('viewer.js'), loadAsset('viewer.css')]);
      viewer ??= createViewer(open, leave);
    }
    const entry = entryInUrl();
    if (!fragmentParameter('view')) hasOwnHistoryEntry = false;
    if (!entry) return viewer?.close();
    current = entry;
    viewer?.show(entry, (table.visible.includes(entry) ? table.visible : table.entries).filter(isViewable));
  }

  /**
   * @param {Event} event
   * @param {Entry | undefined} entry
   */
  function openBy(event, entry) {
    if (!entry || !isViewable(entry)) return;
    event.preventDefault();
    // If the viewer cannot be loaded, the browser shows the file.
    open(entry).catch(async () => (await table.canLeave() ? location.replace(urlOf(entry)) : leave()));
  }

  /** @param {EventTarget | null} target */
  function entryOfCard(target) {
    const card = target instanceof Element && target.closest('.gallery > li');
    return card ? table.visible.find((entry) => cardOf(entry) === card) : undefined;
  }

  document.addEventListener('click', (event) => {
    const isOnName = event.target instanceof Element && event.target.matches('.name, li');
    if (isPlainClick(event) && !isOnName) openBy(event, entryOfCard(event.target));
  });
  document.addEventListener('keydown', (event) => {
    if (event.key === 'v' && isPlainKey(event)) openBy(event, table.entryAt(event.target) ?? entryOfCard(event.target));
  });
  table.onChange(follow);
  addEventListener('popstate', follow);
});

/** @param {Entry} entry */
function isViewable(entry) {
  return allows(entry, 'viewer') && kindOf(entry) !== undefined;
}
