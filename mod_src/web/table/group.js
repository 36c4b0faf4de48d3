import { create } from '../helpers/dom.js';

/** @import { Entry } from '../entries/entries.js' */
/** @import { View } from './view.js' */

/** Neighbouring entries, whose items come onto the page together. */
export class Group {
  /**
   * @param {View} view
   * @param {number} start the first one's position in the view
   * @param {number} length
   */
  constructor(view, start, length) {
    this.view = view;
    this.start = start;
    /** @type {Entry[]} */
    this.entries = view.entries.slice(start, start + length);
    /** In a table, their `<tbody>`. In a list, it is on the page only as the gap that they leave. */
    this.box = create(view.isTable ? 'tbody' : 'li');
    this.isFilled = false;
  }

  get items() {
    return this.entries.map((entry) => this.view.itemOf(entry));
  }

  get height() {
    return this.edge('bottom') - this.edge('top');
  }

  /** @param {'top' | 'bottom'} side */
  edge(side) {
    const { box, entries } = this;
    const outermost = box.parentNode ? box : this.view.itemOf(entries[side === 'top' ? 0 : entries.length - 1]);
    return outermost.getBoundingClientRect()[side];
  }

  /** Its box must be on the page. */
  fill() {
    if (this.isFilled) return;
    const { box, items, view: { isTable, fixedRows, entries } } = this;
    items.forEach((item, position) => {
      item.setAttribute(isTable ? 'aria-rowindex' : 'aria-posinset', String(fixedRows.length + this.start + position + 1));
      if (!isTable) item.setAttribute('aria-setsize', String(entries.length));
    });
    this.isFilled = true;
    box.className = box.style.height = '';
    box.removeAttribute('aria-hidden');
    if (isTable) box.append(...items);
    else box.replaceWith(...items);
  }

  /** @param {number} height of the gap */
  empty(height) {
    const { box } = this;
    const items = this.isFilled ? this.items : [];
    if (!this.view.isTable) items[0]?.before(box);
    for (const item of items) item.remove();
    this.isFilled = false;
    box.className = 'gap';
    box.style.height = `${height}px`;
    box.setAttribute('aria-hidden', 'true');
  }
}
