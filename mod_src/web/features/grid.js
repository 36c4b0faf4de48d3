// The entries as cards, with pictures.
import { allows } from '../entries/features.js';
import { fragmentPlace, setFragment } from '../helpers/address.js';
import { create, fill, ours } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { recall, remember } from '../helpers/storage.js';
import { addFeature } from '../table/table.js';
import { kindOf } from './pictures/kinds.js';
import { Previews } from './pictures/previews.js';

/** @import { Entry } from '../entries/entries.js' */
/** @import { Table } from '../table/table.js' */

/** @type {WeakMap<Entry, HTMLElement>} */
const cards = new WeakMap();

addFeature((table) => {
  // The explorer's fragment names its folder.
  const isInUrl = table.page === 'listing';
  const grid = create('ul', { ...ours('gallery'), hidden: '' });
  const button = create('button', { type: 'button' }, t('Grid'));
  const previews = new Previews();
  /** The visitor's, if there is one. Else each folder has its own default. */
  let choice = isInUrl && fragmentPlace() === 'grid' ? 'grid' : recall('view');
  const isChosen = () => (choice ? choice === 'grid' : table.listingClasses.contains('grid-first'));
  const isOffered = () => allows(table, 'grid') && table.entries.some(isMedia);
  if (isInUrl && !isOffered()) return;
  table.showsRows = !isChosen();
  button.hidden = !isOffered();
  table.addControl(button);
  table.element.after(grid);

  table.onChange(() => {
    // A folder with nothing to look at has rows, and the choice waits for the next one.
    button.hidden = !isOffered();
    const showsRows = button.hidden || !isChosen();
    if (table.showsRows !== showsRows) {
      table.showsRows = showsRows;
      return table.render();
    }
    const shown = showsRows ? [] : table.visible;
    button.setAttribute('aria-pressed', String(isChosen()));
    grid.hidden = shown.length === 0;
    fill(grid, shown.map((entry) => cards.get(entry) ?? addCard(table, entry, previews)));
  });
  button.addEventListener('click', () => {
    choice = isChosen() ? 'rows' : 'grid';
    table.showsRows = !isChosen();
    remember('view', choice);
    if (isInUrl) setFragment({ place: isChosen() ? 'grid' : '' });
    table.render();
  });
});

/** @param {Entry} entry */
export function cardOf(entry) {
  return cards.get(entry);
}

/** @param {Entry} entry */
function isMedia(entry) {
  return allows(entry, 'grid') && (kindOf(entry) ?? 'text') !== 'text';
}

/**
 * @param {Table} table
 * @param {Entry} entry
 * @param {Previews} previews
 */
function addCard(table, entry, previews) {
  const icon = entry.row.querySelector('[class^=icon-]')?.className ?? (entry.isFolder ? 'icon-folder' : 'icon-file');
  const href = table.linkOf(entry)?.getAttribute('href') ?? entry.href;
  const face = create('span', { class: `${icon} face` });
  const name = create('span', { class: 'name', dir: 'auto' }, ...breakable(entry.path));
  const link = create('a', { href }, face, name);
  const card = create('li', entry.isLink ? { symlink: 'true' } : {}, link);
  if (isMedia(entry) && kindOf(entry) === 'picture') previews.watch(card, entry);
  cards.set(entry, card);
  return card;
}

/**
 * A camera's name has no space, and would break inside its number or its extension.
 * @param {string} name
 */
function breakable(name) {
  return name.replace(/[_/]/g, '$&\0').split('\0').flatMap((part) => [part, create('wbr')]);
}
