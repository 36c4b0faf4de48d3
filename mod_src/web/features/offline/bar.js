import { readable } from '../../helpers/address.js';
import { button, create, fill, ours } from '../../helpers/dom.js';
import { countFolders, formatDate } from '../../helpers/format.js';
import { plural, t } from '../../helpers/language.js';
import { LANGUAGE } from '../../helpers/locale.js';
import { remarkList } from '../../helpers/remarks.js';

/** @import { Copy } from './store.js' */

/**
 * @typedef {object} Line
 * @property {Copy} copy
 * @property {string} problem with its last refresh
 * @property {boolean} isForgotten it keeps its place for now, so that no other Forget moves there
 *
 * @typedef {object} State
 * @property {Line[]} lines
 * @property {string} notice
 * @property {string} activity empty unless pages are being read
 * @property {boolean} mayRefresh
 */

export const MINUTE_MS = 60_000;

/**
 * One line about the copies that hold the folder shown or lie below it. It unfolds to one for each.
 * Cancel stands at the start of a line of its own and Forget at the end, so neither gets the other's place.
 */
export class Bar {
  /** @param {{ refresh: () => void, forget: (copy: Copy) => void, cancel: () => void }} actions */
  constructor({ refresh, forget, cancel }) {
    this.forget = forget;
    /** @type {Line[]} */
    this.lines = [];
    this.listed = '';
    this.text = create('span', { 'aria-live': 'polite', tabindex: '-1' });
    this.unfoldButton = button(t('Details'), () => this.unfold(this.list.hidden));
    this.refreshButton = button(t('Refresh'), refresh);
    this.forgetButton = button(t('Forget'), () => forget(this.lines[0].copy));
    this.forgetButton.className = 'forget';
    this.progress = create('progress', { 'aria-label': t('Keep offline') });
    this.activity = create('span', { 'aria-live': 'polite' });
    this.job = create('div', { class: 'job' }, button(t('Cancel'), cancel), this.progress, this.activity);
    this.list = create('ul', { class: 'copies', tabindex: '0', 'aria-label': t('Details') });
    this.element = create('div', { ...ours('toolbar offline'), lang: LANGUAGE },
      this.text, this.unfoldButton, this.refreshButton, this.forgetButton, this.job, this.list);
    this.unfold(false);
  }

  /** @param {boolean} isUnfolded */
  unfold(isUnfolded) {
    this.list.hidden = !isUnfolded;
    this.unfoldButton.setAttribute('aria-expanded', String(isUnfolded));
  }

  /** @param {State} state */
  render({ lines, notice, activity, mayRefresh }) {
    const hadFocus = this.element.contains(document.activeElement);
    const live = lines.filter(({ isForgotten }) => !isForgotten);
    const areSeveral = lines.length > 1;
    this.lines = lines;
    const count = plural(live.length, '{count} offline copy', '{count} offline copies');
    setText(this.text, `${notice} ${areSeveral ? count : live.map(describe).join()}`.trim());
    this.text.title = areSeveral ? '' : live.map(({ copy }) => formatDate(copy.time)).join();
    setText(this.activity, activity);
    this.job.hidden = !activity;
    this.unfoldButton.hidden = !areSeveral && !live[0]?.copy.remarks?.length;
    if (this.unfoldButton.hidden) this.unfold(false);
    // A copy that was made before the site turned the feature off is still the visitor's to forget.
    this.refreshButton.hidden = !live.length || !mayRefresh;
    this.forgetButton.hidden = !live.length || areSeveral;
    this.renderList(lines);
    for (const control of [this.refreshButton, this.forgetButton, ...this.list.querySelectorAll('button')]) {
      control.disabled = activity !== '';
    }
    this.element.hidden = !this.text.textContent && !activity;
    const { activeElement: focused } = document;
    if (hadFocus && (!this.element.contains(focused) || focused?.closest('[hidden], :disabled'))) this.text.focus();
  }

  /** @param {Line[]} lines */
  renderList(lines) {
    const listed = JSON.stringify(lines.map((line) => [describe(line), line.copy.time, line.isForgotten]));
    if (listed === this.listed) return;
    this.listed = listed;
    const { scrollTop } = this.list;
    fill(this.list, lines.map((line) => {
      const { copy, isForgotten } = line;
      const item = create('li');
      if (lines.length > 1) {
        const forgetButton = button(t('Forget'), () => this.forget(copy));
        // The old text and the button keep their room.
        const text = create('span', { title: formatDate(copy.time) }, describe(line));
        item.append(create('div', isForgotten ? { class: 'forgotten' } : {}, text, forgetButton));
        if (isForgotten) item.append(create('p', {}, t('Forgotten: {path}', { path: pathOf(copy) })));
      }
      if (copy.remarks?.length) item.append(remarkList(copy.remarks, copy.unread ?? 0));
      return item;
    }));
    this.list.scrollTop = scrollTop;
  }
}

/**
 * A screen reader says it only when it changes.
 * @param {Element} element
 * @param {string} text
 */
function setText(element, text) {
  if (text !== element.textContent) element.textContent = text;
}

/** @param {Copy} copy */
function pathOf({ url }) {
  return readable(new URL(url).pathname);
}

/** @param {Line} line */
function describe({ copy, problem }) {
  const { time, folders, missing, outdated } = copy;
  const facts = { path: pathOf(copy), folders: countFolders(folders), age: age(time) };
  return [
    problem,
    t('Offline copy of {path}: {folders}, saved {age}.', facts),
    outdated && t('Still from an earlier copy: {folders}.', { folders: countFolders(outdated) }),
    missing && t('Left out: {folders}.', { folders: countFolders(missing) }),
  ].filter(Boolean).join(' ');
}

/** @param {number} time */
function age(time) {
  const minutes = Math.max(0, Math.floor((Date.now() - time) / MINUTE_MS));
  const words = new Intl.RelativeTimeFormat(LANGUAGE, { numeric: minutes ? 'always' : 'auto' });
  if (minutes < 60) return words.format(-minutes, minutes ? 'minute' : 'second');
  if (minutes < 48 * 60) return words.format(-Math.floor(minutes / 60), 'hour');
  return words.format(-Math.floor(minutes / (24 * 60)), 'day');
}
