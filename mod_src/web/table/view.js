import { create } from '../helpers/dom.js';

/** @import { Entry } from '../entries/entries.js' */

/**
 * Neighbours that are laid out together.
 * @typedef {object} Group
 * @property {Entry[]} entries
 * @property {Element} box in a table, their `<tbody>`
 */

const GROUP_ITEMS = 50;
const ROW_PIXELS = 32;
const GROUPS_AT_ONCE = 10;

/** Shows entries as the rows of a table, or as the items of a list. It alone keeps those elements. */
export class View {
  /**
   * @param {HTMLElement} element the children that it has now stay in front of the entries
   * @param {(entry: Entry) => Element} makeItem is asked once for each entry that is shown
   */
  constructor(element, makeItem) {
    this.element = element;
    this.makeItem = makeItem;
    this.isTable = element.localName === 'table';
    this.lastFixed = element.lastChild;
    /** @type {WeakMap<Entry, Element>} */
    this.items = new WeakMap();
    /** @type {WeakMap<Element, Entry>} */
    this.entryByItem = new WeakMap();
    /** @type {Group[]} */
    this.groups = [];
    /** @type {Group[]} Those in the window, or within a window's height of it. */
    this.near = [];
    /** @type {((entry: Entry, item: Element) => void)[]} */
    this.decorators = [];
    this.revealTimer = 0;
    for (const type of ['scroll', 'resize']) addEventListener(type, () => this.follow(), { capture: true, passive: true });
  }

  /** How many items stand side by side. */
  get across() {
    const { display, gridTemplateColumns } = getComputedStyle(this.element);
    return display === 'grid' ? gridTemplateColumns.split(' ').length : 1;
  }

  /** @param {Entry[]} entries */
  show(entries) {
    const { element } = this;
    const focused = this.entryAt(document.activeElement);
    const firstInView = Math.max(0, Math.floor(scrollY / (GROUP_ITEMS * ROW_PIXELS)) - 1);
    while (element.lastChild !== this.lastFixed) element.lastChild?.remove();
    this.groups = [];
    this.near = [];
    for (let start = 0; start < entries.length; start += GROUP_ITEMS) {
      this.groups.push(this.addGroup(entries.slice(start, start + GROUP_ITEMS)));
    }
    if (this.isTable) this.revealInTurn(this.groups.slice(firstInView).concat(this.groups.slice(0, firstInView).reverse()));
    if (focused) linkIn(this.bringIn(focused))?.focus({ preventScroll: true });
    this.follow();
  }

  /** @param {Entry[]} entries */
  addGroup(entries) {
    const box = create(this.isTable ? 'tbody' : 'li', { class: 'pending' });
    box.style.setProperty('--rows', String(entries.length));
    (this.isTable ? this.element.appendChild(box) : this.element).append(...entries.map((entry) => this.itemOf(entry)));
    return { entries, box };
  }

  /**
   * Firefox builds boxes even for rows that it skips, so groups appear a few at a time.
   * @param {Group[]} groups
   */
  revealInTurn(groups) {
    clearTimeout(this.revealTimer);
    for (const { box } of groups.splice(0, GROUPS_AT_ONCE)) box.classList.remove('pending');
    if (groups.length) this.revealTimer = setTimeout(() => this.revealInTurn(groups), 20);
  }

  /** Follows the window through the groups. */
  follow() {
    if (!this.groups.length) return;
    const near = this.groups.slice(this.groupAt(-innerHeight), this.groupAt(2 * innerHeight) + 1);
    const arrived = near.filter((group) => !this.near.includes(group));
    this.near = near;
    this.decorate(arrived);
  }

  /** @param {Group[]} groups */
  decorate(groups = this.near) {
    for (const entry of groups.flatMap((group) => group.entries)) {
      for (const decorator of this.decorators) decorator(entry, this.itemOf(entry));
    }
  }

  /**
   * @param {number} y in the window
   * @returns {number} the position of the first group that ends below it, or of the last one
   */
  groupAt(y) {
    let [low, high] = [0, this.groups.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      const { entries, box } = this.groups[middle];
      const last = box.parentNode ? box : this.itemOf(entries[entries.length - 1]);
      if (last.getBoundingClientRect().bottom > y) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** @param {Entry} entry */
  itemOf(entry) {
    const item = this.items.get(entry) ?? this.makeItem(entry);
    this.items.set(entry, item);
    this.entryByItem.set(item, entry);
    return item;
  }

  /**
   * Lets an entry appear before its turn.
   * @param {Entry} entry
   * @returns {Element | undefined} its item, unless it is not among those shown
   */
  bringIn(entry) {
    const group = this.groups.find(({ entries }) => entries.includes(entry));
    group?.box.classList.remove('pending');
    return group && this.itemOf(entry);
  }

  /** @param {EventTarget | null} target an item, or something in one */
  entryAt(target) {
    for (let node = target instanceof Element ? target : null; node; node = node.parentElement) {
      const entry = this.entryByItem.get(node);
      if (entry) return entry;
    }
    return undefined;
  }

  /** @param {(item: Element) => boolean} test */
  entriesWhere(test) {
    return this.groups.flatMap(({ entries }) => entries.filter((entry) => test(this.itemOf(entry))));
  }
}

/**
 * The element that holds the name. A list's item and a card have no cells.
 * @param {Element} item
 */
export function nameCellOf(item) {
  return item.querySelector(':scope > [http-equiv=url]') ?? item;
}

/** @param {Element | null | undefined} item */
export function linkIn(item) {
  return item && nameCellOf(item).querySelector('a');
}
