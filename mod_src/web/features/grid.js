import { create, fill } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { addFeature } from '../table/table.js';

/** @import { Entry } from '../entries/entries.js' */

addFeature((table) => {
  if (!table.entries.some(isPicture)) return;
  const gallery = new Gallery();
  const button = create('button', { type: 'button' }, t('Grid'));
  table.showsRows = location.hash !== '#grid';
  table.addControl(button);
  table.element.after(gallery.element);
  table.onChange(() => {
    button.setAttribute('aria-pressed', String(!table.showsRows));
    gallery.show(table.showsRows ? [] : table.visible);
  });
  button.addEventListener('click', () => {
    table.showsRows = !table.showsRows;
    history.replaceState(history.state, '', location.href.split('#')[0] + (table.showsRows ? '' : '#grid'));
    table.render();
  });
});

/** @param {Entry} entry */
function isPicture(entry) {
  return /\.(apng|avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i.test(entry.href);
}

/** The grid view. A picture loads when it nears the viewport. */
class Gallery {
  constructor() {
    this.element = create('ul', { class: 'gallery', hidden: '' });
    /** @type {Map<Entry, Element>} */
    this.cards = new Map();
  }

  /** @param {Entry[]} entries */
  show(entries) {
    this.element.hidden = entries.length === 0;
    fill(this.element, entries.map((entry) => this.cards.get(entry) ?? this.addCard(entry)));
  }

  /** @param {Entry} entry */
  addCard(entry) {
    const icon = entry.row.querySelector('[class^=icon-]')?.className ?? (entry.isFolder ? 'icon-folder' : 'icon-file');
    const face = isPicture(entry)
      ? create('img', { loading: 'lazy', decoding: 'async', alt: '', src: entry.href })
      : create('span', { class: icon });
    const href = entry.cells.url?.querySelector('a')?.getAttribute('href') ?? entry.href;
    const card = create('li', {}, create('a', { href }, face, entry.name));
    this.cards.set(entry, card);
    return card;
  }
}
