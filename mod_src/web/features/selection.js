import { allows } from '../entries/features.js';
import { create, ours } from '../helpers/dom.js';
import { t } from '../helpers/language.js';
import { linkIn, nameCellOf } from '../table/rows.js';

/** @import { Entry } from '../entries/entries.js' */
/** @import { Table } from '../table/table.js' */

const MAX_NAMES = 3;

/** The entries that the visitor has picked. They stay picked while the order or the filter changes. */
export class Selection {
  /** @param {Table} table */
  constructor(table) {
    this.table = table;
    this.entries = table.selected;
    /** @type {Entry | undefined} Where a range starts. */
    this.anchor = undefined;
    /** @type {Entry[]} The last range, which the next one from the same anchor replaces. */
    this.range = [];
    this.count = create('span', ours('selection-count'));
    this.unseen = create('span');
    this.status = create('span', { ...ours('selection'), 'aria-live': 'polite' }, this.count, this.unseen);
    this.allBox = create('input', { type: 'checkbox', class: 'pick', 'aria-label': t('Select all') });

    this.showIfAllowed();
    table.element.querySelector('th[http-equiv=url]')?.append(this.allBox);
    table.addControl(this.status);
    table.onIndex(() => this.onIndex());
    table.onChange(() => this.describe());
    table.onItemNear((entry, item) => this.mark(entry, item));
    table.onEntryKey((event, entry) => this.onKey(event, entry));
    document.addEventListener('click', (event) => this.onClick(event));
    document.addEventListener('mousedown', (event) => {
      // Shift would select text as well.
      if (event.shiftKey && this.entryPickedBy(event)) event.preventDefault();
    });
    this.allBox.addEventListener('change', () => {
      if (this.allBox.checked) this.set(table.visible, true);
      else this.clear();
    });
  }

  /** In the explorer, this changes with the folder. */
  get isAllowed() {
    return allows(this.table, 'download');
  }

  showIfAllowed() {
    this.table.element.classList.toggle('selectable', this.isAllowed);
    this.allBox.hidden = !this.isAllowed;
  }

  onIndex() {
    this.showIfAllowed();
    const present = new Set(this.entries.size ? this.table.entries : []);
    for (const entry of this.entries) if (!present.has(entry)) this.entries.delete(entry);
  }

  /**
   * @param {Entry} entry
   * @param {Element} item
   */
  mark(entry, item) {
    if (!this.isAllowed) return;
    /** @type {HTMLInputElement} */
    const box = item.querySelector('input.pick') ?? nameCellOf(item).appendChild(create('input',
      { type: 'checkbox', class: 'pick', tabindex: '-1', 'aria-label': t('Select {name}', { name: entry.path }) }));
    box.checked = item.classList.toggle('selected', this.entries.has(entry));
  }

  /** @param {MouseEvent} event */
  entryPickedBy({ target }) {
    const isPick = this.isAllowed && target instanceof Element && !target.closest('a, button');
    return isPick ? this.table.view.entryAt(target) : undefined;
  }

  /** @param {MouseEvent} event */
  onClick(event) {
    const entry = this.entryPickedBy(event);
    if (!entry) return;
    const hasMarkedText = !event.shiftKey && !getSelection()?.isCollapsed;
    if (hasMarkedText && !(event.target instanceof HTMLInputElement)) return;
    if (event.shiftKey) this.extendTo(entry);
    else this.toggle(entry);
    linkIn(this.table.view.itemOf(entry))?.focus({ preventScroll: true });
  }

  /**
   * @param {KeyboardEvent} event
   * @param {Entry} entry
   */
  onKey(event, entry) {
    const { key, shiftKey } = event;
    const { visible, view } = this.table;
    const step = shiftKey ? view.stepFor(key) : undefined;
    if (event.altKey || !this.isAllowed) return;
    if (event.ctrlKey || event.metaKey) {
      if (key !== 'a') return;
      this.set(visible, true);
    } else if (key === ' ') {
      if (shiftKey) this.extendTo(entry);
      else this.toggle(entry);
    } else if (step) {
      const next = visible[visible.indexOf(entry) + step] ?? entry;
      if (!this.range.includes(entry)) this.anchorAt(entry);
      this.extendTo(next);
      this.table.focus(next);
    } else if (key === 'Escape' && this.entries.size) {
      this.clear();
    } else {
      return;
    }
    event.preventDefault();
  }

  clear() {
    this.anchorAt(undefined);
    this.set([...this.entries], false);
  }

  /** @param {Entry | undefined} entry */
  anchorAt(entry) {
    this.anchor = entry;
    this.range = [];
  }

  /** @param {Entry} entry */
  toggle(entry) {
    this.anchorAt(entry);
    this.set([entry], !this.entries.has(entry));
  }

  /** @param {Entry} entry */
  extendTo(entry) {
    const { visible } = this.table;
    if (!this.anchor || !visible.includes(this.anchor)) this.anchorAt(entry);
    const ends = [visible.indexOf(this.anchor ?? entry), visible.indexOf(entry)];
    this.set(this.range, false);
    this.range = visible.slice(Math.min(...ends), Math.max(...ends) + 1);
    this.set(this.range, true);
  }

  /**
   * @param {Entry[]} entries
   * @param {boolean} isSelected
   */
  set(entries, isSelected) {
    for (const entry of entries) {
      if (isSelected) this.entries.add(entry);
      else this.entries.delete(entry);
    }
    // Ctrl+C takes marked text first, and should take what was chosen last.
    if (isSelected) getSelection()?.removeAllRanges();
    this.table.view.decorate();
    this.describe();
  }

  describe() {
    const { filter } = this.table;
    const { size } = this.entries;
    this.table.element.classList.toggle('has-selection', size > 0);
    this.count.textContent = size ? t('{count} selected', { count: size }) : '';
    const hidden = filter ? [...this.entries].filter((entry) => !filter(entry)) : [];
    this.unseen.textContent = nameHidden(hidden);
    this.allBox.checked = size > 0 && size - hidden.length === this.table.visible.length;
    this.allBox.indeterminate = size > 0 && !this.allBox.checked;
  }
}

/**
 * Download saves these too.
 * @param {Entry[]} entries
 */
function nameHidden(entries) {
  if (!entries.length) return '';
  const rest = entries.length > MAX_NAMES ? ` ${t('and {count} more', { count: entries.length - MAX_NAMES })}` : '';
  const names = entries.slice(0, MAX_NAMES).map(({ path }) => path).join(', ') + rest;
  return t('Hidden by the filter: {names}', { names });
}
