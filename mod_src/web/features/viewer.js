// The ways into the viewer, whose own code loads on first use. The fragment's `view` names the open file.
import { urlOf } from '../entries/entries.js';
import { allows } from '../entries/features.js';
import { fragmentParameter, readable, setFragment } from '../helpers/address.js';
import { loadAsset } from '../helpers/assets.js';
import { create, isPlainClick, isPlainKey } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { nameCellOf } from '../table/rows.js';
import { addFeature } from '../table/table.js';
import { kindOf } from './pictures/kinds.js';

/** @import { Entry } from '../entries/entries.js' */
/** @import { Table } from '../table/table.js' */
/** @import { Viewable } from './pictures/content.js' */
/** @import { Viewer } from './pictures/dialog.js' */

addFeature((table) => {
  /** @type {Viewer | undefined} */
  let viewer;
  /** @type {Promise<Viewer> | undefined} */
  let creating;
  /** @type {Viewable | undefined} The last that was shown. Two names can read the same. */
  let current;
  let hasOwnHistoryEntry = false;
  const linked = linkedInReadmes(table);

  /** @param {Viewable} entry */
  function open(entry) {
    if (!fragmentParameter('view')) hasOwnHistoryEntry = true;
    setFragment({ view: entry.path }, fragmentParameter('view') ? 'replaceState' : 'pushState');
    current = entry;
    return follow();
  }

  function leave() {
    const entry = table.visible.find((shown) => shown === current);
    if (entry) table.focus(entry);
    if (!fragmentParameter('view')) return;
    if (hasOwnHistoryEntry) history.back();
    else setFragment({ view: '' });
  }

  function entryInUrl() {
    const path = fragmentParameter('view');
    if (!path) return undefined;
    const candidates = [...table.entries, ...linked.values()].filter((entry) => entry.path === path && isViewable(entry));
    return candidates.find((entry) => entry === current) ?? candidates[0];
  }

  async function follow() {
    if (!viewer && entryInUrl()) {
      /** @type {[typeof import('../assets/viewer.js'), unknown]} */
      const [{ createViewer }] = await Promise.all([loadAsset('viewer.js'), loadAsset('viewer.css')]);
      viewer = await (creating ??= createViewer(open, leave));
    }
    const entry = entryInUrl();
    if (!fragmentParameter('view')) hasOwnHistoryEntry = false;
    if (!entry) {
      const name = fragmentParameter('view');
      const isGone = name && !table.isLoading && !table.entries.some(({ path }) => path === name);
      if (isGone) table.status.textContent = t('{name} is gone, or is not listed.', { name });
      return viewer?.close();
    }
    current = entry;
    const siblings = [table.visible, table.entries].find((entries) => entries.some((other) => other === entry));
    viewer?.show(entry, siblings?.filter(isViewable) ?? [entry], table.entries);
  }

  /**
   * @param {Event} event
   * @param {Viewable | undefined} entry
   */
  function openBy(event, entry) {
    if (!entry || !isViewable(entry)) return;
    event.preventDefault();
    // If the viewer cannot be loaded, the browser shows the file.
    open(entry).catch(async () => (await table.canLeave() ? location.replace(urlOf(entry)) : leave()));
  }

  document.addEventListener('click', (event) => {
    const { target } = event;
    if (!isPlainClick(event) || !(target instanceof Element)) return;
    const isOnFace = target.closest('.gallery a') && !target.closest('.name');
    openBy(event, isOnFace || target.matches('button.view') ? table.view.entryAt(target) : linked.get(target.closest('a')));
  });
  table.onItemNear((entry, item) => {
    if (table.view !== table.rows || item.querySelector('button.view') || !isViewable(entry)) return;
    const title = t('View {name}', { name: entry.path });
    nameCellOf(item).append(create('button', { type: 'button', class: 'view', tabindex: '-1', title }));
  });
  table.onEntryKey((event, entry) => event.key === 'v' && isPlainKey(event) && openBy(event, entry));
  const followOrTell = () => follow().catch(() => { table.status.textContent = t('The server did not answer.'); });
  table.onChange(followOrTell);
  addEventListener('popstate', followOrTell);
});

/**
 * The Markdown files of this site that a rendered header or readme links to. Opened by itself, such a file
 * has no anchors, may be garbled, and in some browsers is only saved.
 * @param {Table} table
 * @returns {Map<Element | null, Viewable>}
 */
function linkedInReadmes({ rootUrl: base, listingClasses }) {
  const links = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll('.markdown[data-autoindex] a[href]')]);
  const toMarkdown = links.filter(({ origin, search, pathname }) =>
    origin === location.origin && origin.startsWith('http') && !search && /\.(md|markdown)$/i.test(pathname));
  return new Map(toMarkdown.map((link) => {
    const { pathname, hash } = link;
    const path = readable(pathname.startsWith(base.pathname) ? pathname.slice(base.pathname.length) : pathname);
    const facts = { name: path, path, isFolder: false, contentType: '', fragment: readable(hash.slice(1)) };
    return [link, { base, href: link.href.split('#')[0], listingClasses, ...facts }];
  }));
}

/** @param {Viewable} entry */
function isViewable(entry) {
  return allows(entry, 'viewer') && kindOf(entry) !== undefined;
}
