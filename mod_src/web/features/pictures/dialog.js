import { Failure } from '../../entries/exchange.js';
import { urlOf } from '../../entries/entries.js';
import { create, ours } from '../../helpers/dom.js';
import { t } from '../../helpers/language.js';
import { LANGUAGE } from '../../helpers/locale.js';
import { showContent } from './content.js';
import { kindOf } from './kinds.js';
import { onSwipe } from './swipe.js';

/** @import { Viewable } from './content.js' */

/** Shows one file over the page. It asks its owner for any change, so that the URL decides what is open. */
export class Viewer {
  /**
   * @param {(entry: Viewable) => void} onStep
   * @param {() => void} onClose
   */
  constructor(onStep, onClose) {
    this.onStep = onStep;
    this.onClose = onClose;
    /** @type {Viewable | undefined} */
    this.entry = undefined;
    /** @type {Viewable[]} */
    this.entries = [];
    this.showing = new AbortController();

    this.link = create('a', { id: 'viewer-name' });
    this.position = create('span');
    this.previous = button('previous', t('Previous'), () => this.step(-1));
    this.next = button('next', t('Next'), () => this.step(1));
    this.stage = create('div', { class: 'stage', tabindex: '0', role: 'group', 'aria-labelledby': 'viewer-name' });
    this.note = create('p', { role: 'status' });
    this.offers = create('span');
    const title = create('div', { class: 'title', 'aria-live': 'polite' }, this.link, this.position);
    const bar = create('div', { class: 'bar' }, title, this.previous, this.next,
      button('close', t('Close'), () => this.close()));
    this.dialog = create('dialog', { ...ours('viewer'), lang: LANGUAGE, 'aria-labelledby': 'viewer-name' },
      bar, this.stage, create('div', { class: 'foot' }, this.note, this.offers));
    document.body.append(this.dialog);

    this.dialog.addEventListener('close', () => this.dialog.open || this.close());
    // On the document, since the focus is lost when a player that has it is replaced.
    document.addEventListener('keydown', (event) => this.dialog.open && this.onKey(event));
    // After a click on a button, Space and PageDown are for the file.
    this.dialog.addEventListener('click', ({ target, detail }) => {
      if (detail > 0 && target instanceof HTMLButtonElement && this.dialog.open) this.stage.focus();
    });
    onSwipe(this.stage, (direction) => this.step(direction));
  }

  /**
   * @param {Viewable} entry
   * @param {Viewable[]} entries those that previous and next go through
   * @param {Viewable[]} all with those that the filter hides
   */
  show(entry, entries, all) {
    const at = entries.indexOf(entry);
    const url = urlOf(entry).href;
    const isShown = this.entry !== undefined && this.link.href === url;
    this.entry = entry;
    this.entries = entries;
    this.position.textContent = t('{number} of {total}', { number: at + 1, total: entries.length });
    this.previous.setAttribute('aria-disabled', String(at === 0));
    this.next.setAttribute('aria-disabled', String(at === entries.length - 1));
    if (isShown) return;

    this.link.href = url;
    this.link.textContent = entry.path;
    const takesFocus = !this.dialog.open || this.stage.contains(document.activeElement);
    if (!this.dialog.open) this.dialog.showModal();
    if (takesFocus) this.stage.focus();
    this.load(entry, all);
  }

  /**
   * @param {Viewable} entry
   * @param {Viewable[]} all
   */
  async load(entry, all) {
    const { signal } = this.clear();
    /** @param {string} text */
    const say = (text) => signal.aborted || this.note.replaceChildren(text);
    say(t('Loading…'));
    await showContent(entry, all, {
      element: this.stage,
      signal,
      say,
      show: (content) => signal.aborted || this.stage.append(content),
      offer: (...buttons) => signal.aborted || this.offers.append(...buttons),
      onEnded: () => this.playNext(entry),
    }).catch((error) => {
      if (!(error instanceof Failure)) throw error;
      if (!signal.aborted) this.stage.replaceChildren();
      say(error.message);
    });
  }

  /**
   * Past a cover or a text between the tracks.
   * @param {Viewable} entry
   */
  playNext(entry) {
    const next = this.entries.slice(this.entries.indexOf(this.entry ?? entry) + 1)
      .find((later) => kindOf(later) === kindOf(entry));
    if (next) this.onStep(next);
  }

  clear() {
    this.showing.abort();
    this.stage.replaceChildren();
    this.offers.replaceChildren();
    return this.showing = new AbortController();
  }

  close() {
    if (!this.entry) return;
    this.entry = undefined;
    this.clear();
    this.dialog.close();
    this.onClose();
  }

  /** @param {number} direction */
  step(direction) {
    const neighbour = this.entry && this.entries[this.entries.indexOf(this.entry) + direction];
    if (neighbour) this.onStep(neighbour);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const player = this.stage.querySelector('video, audio');
    // A player that has the focus seeks with the arrows.
    const isForPlayer = event.target === player;
    if (event.key === 'Escape') this.close();
    else if (event.key === 'ArrowLeft' && !isForPlayer) this.step(-1);
    else if (event.key === 'ArrowRight' && !isForPlayer) this.step(1);
    else if (event.key === ' ' && event.target === this.stage && player instanceof HTMLMediaElement) toggle(player);
    else return;
    event.preventDefault();
  }
}

/**
 * @param {string} name
 * @param {string} label
 * @param {() => void} action
 */
function button(name, label, action) {
  const element = create('button', { type: 'button', class: name, 'aria-label': label, title: label });
  element.addEventListener('click', action);
  return element;
}

/** @param {HTMLMediaElement} player */
function toggle(player) {
  if (player.paused) player.play().catch(() => {});
  else player.pause();
}
