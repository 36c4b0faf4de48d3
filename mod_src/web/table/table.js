import { readable } from '../helpers/address.js';
import { Headings } from './headings.js';
import { reveal, settle, showRows } from './rows.js';

/** @import { Entry, Index } from '../entries/entries.js' */
/** @import { Order } from '../entries/order.js' */

/** @type {((table: Table) => void)[]} */
const features = [];

/**
 * A feature's file calls this, so that importing the file switches it on.
 * @param {(table: Table) => void} start runs once, before the rows are first shown
 */
export function addFeature(start) {
  features.push(start);
}

/** The entries on the page, and all that a feature needs to know of the listing or the explorer. */
export class Table {
  /**
   * @param {'listing' | 'explorer'} page
   * @param {HTMLElement} element a table, or a list of names
   * @param {HTMLElement} toolbar
   * @param {(index: Index, order: Order) => Entry[]} sorter
   */
  constructor(page, element, toolbar, sorter) {
    this.page = page;
    this.element = element;
    this.toolbar = toolbar;
    this.sorter = sorter;
    this.status = /** @type {HTMLElement} */ (toolbar.querySelector('[role=status]'));
    this.headings = new Headings(element, () => this.sort());
    /** The folder that the page was opened on. */
    this.rootUrl = new URL('.', location.href);
    /** The folder that is shown. In the explorer it changes. */
    this.folderUrl = this.rootUrl;
    /** @type {Index} */
    this.index = { parentRow: undefined, entries: [], foldersFirst: false, listingClasses: element.classList };
    /** @type {Entry[]} All of them, in the chosen order. */
    this.entries = [];
    /** @type {Entry[]} Those that pass the filter. */
    this.visible = [];
    /** @type {Set<Entry>} Those that the visitor has ticked, whether they are visible or not. */
    this.selected = new Set();
    /** @type {((entry: Entry) => boolean) | undefined} */
    this.filter = undefined;
    /** The entries are the results of a search, from several folders. */
    this.isSearch = false;
    /** The explorer is on its way to other entries, or to more. */
    this.isLoading = false;
    /** Off while a feature shows the entries in a way of its own. */
    this.showsRows = true;
    /** An offline copy has stood in for the server. */
    this.usesCopy = false;
    /** Whether another URL of the site would open. If not, the visitor has been told why. */
    this.canLeave = async () => true;
    /** @type {(() => void)[]} */
    this.listeners = [];
    /** @type {((entry: Entry) => void)[]} */
    this.decorators = [];
    this.watcher = new IntersectionObserver((changes) => {
      for (const { target, isIntersecting } of changes) if (isIntersecting) this.decorate(target);
    }, { rootMargin: '100%' });
  }

  get parentRow() {
    return this.index.parentRow;
  }

  /** Those of the folder that is shown. */
  get listingClasses() {
    return this.index.listingClasses;
  }

  /** For people. It is empty at the top of the site. */
  get folderName() {
    return readable(this.folderUrl.pathname.split('/').at(-2) ?? '');
  }

  /** Whether the visible entries are something else than the whole folder. */
  get isFiltered() {
    return this.isSearch || this.filter !== undefined;
  }

  startFeatures() {
    for (const start of features) start(this);
  }

  /** @param {Index} index */
  setIndex(index) {
    this.index = index;
    this.entries = index.entries;
  }

  sort() {
    const { order, isLocked } = this.headings;
    if (order && !isLocked) this.entries = this.sorter(this.index, order);
    this.render();
  }

  /** To be called after a change of `filter` or `showsRows`. */
  render() {
    this.visible = this.filter ? this.entries.filter(this.filter) : this.entries;
    const rows = this.showsRows ? this.visible.map((entry) => entry.row) : [];
    showRows(this.element, this.parentRow ? [this.parentRow].concat(rows) : rows);
    this.watcher.disconnect();
    const { element } = this;
    for (const group of element.localName === 'ul' ? [element] : element.querySelectorAll(':scope > tbody')) {
      this.watcher.observe(group);
    }
    for (const listener of this.listeners) listener();
  }

  /**
   * Rows get their controls only as they near the view, so that a long listing appears no later.
   * @param {(entry: Entry) => void} decorator it may hear of an entry again
   */
  onRowNear(decorator) {
    this.decorators.push(decorator);
  }

  /** @param {Element} group of rows */
  decorate(group) {
    this.watcher.unobserve(group);
    for (const entry of this.visible) {
      if (entry.row.parentNode === group) for (const decorator of this.decorators) decorator(entry);
    }
  }

  /** @param {() => void} listener runs after each change of the folder, the order, the filter or the view */
  onChange(listener) {
    this.listeners.push(listener);
  }

  /**
   * @param {(event: KeyboardEvent, entry: Entry) => void} listener for keys while an entry's row has the focus.
   *   If it uses the key, it calls `preventDefault`, and later listeners do not hear of it.
   */
  onRowKey(listener) {
    this.element.addEventListener('keydown', (event) => {
      const entry = this.entryAt(event.target);
      if (entry && !event.defaultPrevented) listener(event, entry);
    });
  }

  /** @param {Element} control goes into the toolbar, before the links to other pages */
  addControl(control) {
    this.toolbar.insertBefore(control, this.toolbar.querySelector(':scope > a'));
  }

  /** @param {EventTarget | null} target something in a row */
  entryAt(target) {
    const row = target instanceof Element && target.closest('#indexlist tr, #indexlist > li');
    return row ? this.visible.find((entry) => entry.row === row) : undefined;
  }

  /**
   * The link on the entry's name.
   * @param {Entry} entry
   */
  linkOf(entry) {
    return entry.cells.url?.querySelector('a') ?? undefined;
  }

  /** @param {Entry} entry one that is visible */
  focus(entry) {
    reveal(entry.row);
    this.linkOf(entry)?.focus({ preventScroll: true });
    settle(() => entry.row.contains(document.activeElement) && entry.row.scrollIntoView({ block: 'nearest' }));
  }
}
