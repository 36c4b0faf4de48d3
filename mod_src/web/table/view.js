import { create } from '../helpers/dom.js';
import { linkIn } from './rows.js';

/** @import { Entry } from '../entries/entries.js' */

/**
 * Neighbours that are laid out together.
 * @typedef {object} Group
 * @property {Entry[]} entries
 * @property {HTMLElement} box in a table, their `<tbody>`. In a list, it stands in for them while they are absent.
 * @property {boolean} isFilled their items are on the page
 */

const GROUP_ITEMS = 50;
/** More would slow down each update. Firefox also ends a grid at 10,000 lines. */
const MAX_GROUPS = 4000;
const GROUPS_AT_ONCE = 10;
const ROW_PIXELS = 32;
/** Browsers cut a page off at 11 to 33 million pixels, depending on the screen. */
const MAX_PIXELS = 8e6;

/** Shows entries as the rows of a table, or as the items of a list. It alone keeps those elements. */
export class View {
  /**
   * @param {HTMLElement} element the children that it has now stay in front of the entries
   * @param {(entry: Entry) => Element} makeItem is asked when an entry is first shown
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
    /** @type {Entry[]} */
    this.entries = [];
    /** @type {Group[]} */
    this.groups = [];
    /** @type {Group[]} Those in the window, or within a window's height of it. */
    this.near = [];
    /** @type {((entry: Entry, item: Element) => void)[]} */
    this.decorators = [];
    /** Only the groups that are near have their items. The others are gaps of about their height. */
    this.isPartial = false;
    this.isPrinting = false;
    this.groupItems = GROUP_ITEMS;
    /** The rows of headings and of the parent folder. */
    this.fixedRows = [...element.querySelectorAll('tr')];
    this.width = innerWidth;
    this.revealTimer = 0;
    this.listen();
  }

  listen() {
    addEventListener('scroll', () => this.follow(), { capture: true, passive: true });
    addEventListener('resize', () => {
      // The heights of the gaps, and how many cards fill a line, hold for one width.
      if (this.isPartial && !this.isPrinting && innerWidth !== this.width) this.show(this.entries, true);
      else this.follow();
    });
    addEventListener('beforeprint', () => {
      this.isPrinting = true;
      for (const group of this.groups) this.fill(group);
    });
    addEventListener('afterprint', () => {
      this.isPrinting = false;
      this.follow();
    });
  }

  /** How many items stand side by side. */
  get across() {
    const { display, gridTemplateColumns } = getComputedStyle(this.element);
    return display === 'grid' ? gridTemplateColumns.split(' ').length : 1;
  }

  /**
   * @param {string} key
   * @returns {number | undefined} by how many entries it moves, if it is an arrow that applies
   */
  stepFor(key) {
    const { across } = this;
    return { ArrowUp: -across, ArrowDown: across, ...(across > 1 && { ArrowLeft: -1, ArrowRight: 1 }) }[key];
  }

  /** The element that scrolls past the entries. */
  get scroller() {
    return this.element.closest('.explorer[data-autoindex] > main') ?? document.documentElement;
  }

  /**
   * @param {Entry[]} entries
   * @param {boolean} [isPartial]
   */
  show(entries, isPartial = false) {
    const { element } = this;
    const focused = this.entryAt(document.activeElement);
    const firstInView = Math.max(0, Math.floor(scrollY / (GROUP_ITEMS * ROW_PIXELS)) - 1);
    const across = isPartial ? this.across : 1;
    Object.assign(this, { entries, isPartial, width: innerWidth, groups: [], near: [] });
    this.groupItems = across * Math.ceil(Math.max(GROUP_ITEMS, entries.length / MAX_GROUPS) / across);
    while (element.lastChild !== this.lastFixed) element.lastChild?.remove();
    element.classList.toggle('partial', isPartial);
    if (this.isTable) element.setAttribute('aria-rowcount', String(this.fixedRows.length + entries.length));
    this.fixedRows.forEach((row, position) => row.setAttribute('aria-rowindex', String(position + 1)));

    for (let start = 0; start < entries.length; start += this.groupItems) {
      this.addGroup(entries.slice(start, start + this.groupItems));
    }
    if (isPartial) {
      this.estimateHeights();
    } else {
      for (const group of this.groups) this.fill(group).className = 'pending';
      this.revealInTurn(this.groups.slice(firstInView).concat(this.groups.slice(0, firstInView).reverse()));
    }
    if (focused) linkIn(this.bringIn(focused))?.focus({ preventScroll: true });
    this.follow();
  }

  /** @param {Entry[]} entries */
  addGroup(entries) {
    const box = create(this.isTable ? 'tbody' : 'li', { class: 'gap', 'aria-hidden': 'true' });
    box.style.setProperty('--rows', String(entries.length));
    this.groups.push({ entries, box: this.element.appendChild(box), isFilled: false });
  }

  /** By the first group, since a row's height depends on the width and the fonts. */
  estimateHeights() {
    const [first] = this.groups;
    if (!first) return;
    // The gaps are still flat, and measuring would scroll a page that is too short.
    const { scroller } = this;
    const { scrollTop } = scroller;
    this.fill(first);
    const pixels = Math.min(this.heightOf(first) / first.entries.length, MAX_PIXELS / this.entries.length);
    for (const { box, entries } of this.groups.slice(1)) box.style.height = `${Math.round(pixels * entries.length)}px`;
    if (scrollTop) scroller.scrollTop = scrollTop;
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

  /** @param {Group} group */
  fill(group) {
    const { box, entries, isFilled } = group;
    if (isFilled) return box;
    const before = this.groups.indexOf(group) * this.groupItems + this.fixedRows.length;
    const items = entries.map((entry, position) => {
      const item = this.itemOf(entry);
      item.setAttribute(this.isTable ? 'aria-rowindex' : 'aria-posinset', String(before + position + 1));
      if (!this.isTable) item.setAttribute('aria-setsize', String(this.entries.length));
      return item;
    });
    group.isFilled = true;
    setGap(box, undefined);
    if (this.isTable) box.append(...items);
    else box.replaceWith(...items);
    return box;
  }

  /**
   * @param {Group} group
   * @param {number} height
   */
  empty(group, height) {
    const items = group.entries.map((entry) => this.itemOf(entry));
    if (!this.isTable) items[0].before(group.box);
    for (const item of items) item.remove();
    group.isFilled = false;
    setGap(group.box, height);
  }

  /** Follows the window through the groups. */
  follow() {
    if (!this.groups.length || this.isPrinting) return;
    const near = this.groups.slice(this.groupAt(-innerHeight), this.groupAt(2 * innerHeight) + 1);
    const arrived = near.filter((group) => !this.near.includes(group));
    this.near = near;
    if (this.isPartial) this.exchangeGroups();
    this.decorate(arrived);
  }

  /** Fills the groups that are near and empties the others, while what is in the window stays where it is. */
  exchangeGroups() {
    // The keys go on from the focus, and Shift from the ends of the marked text.
    const { anchorNode, focusNode } = getSelection() ?? {};
    const held = [document.activeElement, anchorNode, focusNode].flatMap((node) => this.entryAt(node) ?? []);
    const coming = this.near.filter((group) => !group.isFilled);
    const going = this.groups.filter((group) =>
      group.isFilled && !this.near.includes(group) && !held.some((entry) => group.entries.includes(entry)));
    if (!coming.length && !going.length) return;

    const inWindow = this.groups.slice(this.groupAt(0), this.groupAt(innerHeight) + 1);
    const steady = inWindow.find((group) => group.isFilled) ?? (this.edgeOf(inWindow[0], 'top') >= 0 && inWindow[0]);
    // After a jump to the end, the last row should be the one in view.
    const landmark = () => (steady ? this.edgeOf(steady, 'top') : this.edgeOf(inWindow[inWindow.length - 1], 'bottom'));
    const before = landmark();
    const heights = going.map((group) => this.heightOf(group));
    going.forEach((group, position) => this.empty(group, heights[position]));
    for (const group of coming) this.fill(group);
    const drift = landmark() - before;
    if (Math.abs(drift) >= 1) this.scroller.scrollBy(0, drift);
    // They may be lower than their gaps were.
    requestAnimationFrame(() => this.follow());
  }

  /** @param {Group[]} groups */
  decorate(groups = this.near) {
    for (const entry of groups.flatMap((group) => group.entries)) {
      for (const decorator of this.decorators) decorator(entry, this.itemOf(entry));
    }
  }

  /**
   * @param {Group} group
   * @param {'top' | 'bottom'} side
   */
  edgeOf({ box, entries }, side) {
    const outermost = box.parentNode ? box : this.itemOf(entries[side === 'top' ? 0 : entries.length - 1]);
    return outermost.getBoundingClientRect()[side];
  }

  /** @param {Group} group */
  heightOf(group) {
    return this.edgeOf(group, 'bottom') - this.edgeOf(group, 'top');
  }

  /**
   * @param {number} y in the window
   * @returns {number} the position of the first group that ends below it, or of the last one
   */
  groupAt(y) {
    let [low, high] = [0, this.groups.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.edgeOf(this.groups[middle], 'bottom') > y) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /**
   * @param {number} y in the window
   * @returns {Entry | undefined} the first that ends below it
   */
  entryBelow(y) {
    const position = this.groupAt(y);
    const entries = this.groups.slice(position, position + 2).flatMap((group) => (group.isFilled ? group.entries : []));
    return entries.find((entry) => this.itemOf(entry).getBoundingClientRect().bottom > y);
  }

  /** @param {Entry} entry */
  itemOf(entry) {
    const item = this.items.get(entry) ?? this.makeItem(entry);
    this.items.set(entry, item);
    this.entryByItem.set(item, entry);
    return item;
  }

  /** The next `show` makes the items anew. */
  forgetItems() {
    this.items = new WeakMap();
  }

  /**
   * Puts an entry on the page before its turn. Unless it comes near or gets the focus, it may go again.
   * @param {Entry} entry
   * @returns {Element | undefined} its item, if it is among those shown
   */
  bringIn(entry) {
    const group = this.groups[Math.floor(this.entries.indexOf(entry) / this.groupItems)];
    if (!group) return undefined;
    this.fill(group).classList.remove('pending');
    return this.itemOf(entry);
  }

  /** @param {EventTarget | null | undefined} target an item, or something in one */
  entryAt(target) {
    for (let node = target instanceof Node ? target : null; node; node = node.parentNode) {
      const entry = this.entryByItem.get(/** @type {Element} */ (node));
      if (entry) return entry;
    }
    return undefined;
  }

  /** @param {(element: Element) => boolean} test is given each item, or the gap that stands for it */
  entriesWhere(test) {
    return this.groups.flatMap(({ entries, box, isFilled }) => {
      if (isFilled) return entries.filter((entry) => test(this.itemOf(entry)));
      return test(box) ? entries : [];
    });
  }
}

/**
 * @param {HTMLElement} box
 * @param {number | undefined} height none for a box that is filled
 */
function setGap(box, height) {
  box.className = height === undefined ? '' : 'gap';
  box.style.height = height === undefined ? '' : `${height}px`;
  if (height === undefined) box.removeAttribute('aria-hidden');
  else box.setAttribute('aria-hidden', 'true');
}
