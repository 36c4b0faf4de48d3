import { button, create, ours } from '../../helpers/dom.js';
import { t } from '../../helpers/language.js';
import { LANGUAGE } from '../../helpers/locale.js';
import { remarkList } from '../../helpers/remarks.js';

/** @import { Remark } from './plan.js' */

/**
 * Tells how a download is going, in a corner, while the page stays usable.
 * Cancel never gets the focus unasked, since a key that was meant for something else would press it.
 */
export class Panel {
  /**
   * @param {() => void} onClose by the button or by Escape
   * @param {() => boolean} isBusy then Escape does nothing
   */
  constructor(onClose, isBusy) {
    this.onClose = onClose;
    this.opener = document.activeElement;
    this.heading = create('h2', { tabindex: '-1', autofocus: '' }, t('Download'));
    this.amount = create('p', { class: 'amount' });
    this.progress = create('progress', { 'aria-label': t('Download') });
    this.message = create('p', { 'aria-live': 'polite' });
    this.reminder = create('p', { 'aria-live': 'polite', hidden: '' });
    this.details = create('div', { class: 'details' });
    this.closeButton = button(t('Cancel'), () => this.close());
    this.buttons = create('div', ours('toolbar'), this.closeButton);
    this.element = create('dialog', { ...ours('download-panel'), 'aria-label': t('Download'), lang: LANGUAGE },
      this.heading, this.amount, this.progress, this.message, this.reminder, this.details, this.buttons);

    this.element.addEventListener('keydown', (event) => {
      if (event.key === 'Escape' && !isBusy()) this.close();
    });
    document.body.append(this.element);
    this.element.show();
    this.heading.focus();
  }

  close() {
    if (this.element.contains(document.activeElement) && this.opener instanceof HTMLElement) this.opener.focus();
    this.element.remove();
    this.onClose();
  }

  /** @param {string} message a screen reader says it only when it changes */
  say(message) {
    if (message !== this.message.textContent) this.message.textContent = message;
  }

  /** @param {string} text stays until the download ends */
  remind(text) {
    this.reminder.hidden = false;
    this.reminder.textContent = text;
    this.heading.focus();
  }

  /**
   * @param {string} amount
   * @param {number} [share] of the work that is done
   */
  showProgress(amount, share) {
    this.amount.textContent = amount;
    this.progress.hidden = false;
    if (share !== undefined) this.progress.value = share;
  }

  /**
   * @param {string} question
   * @returns {Promise<void>} stays pending if the visitor cancels
   */
  confirm(question) {
    this.progress.hidden = true;
    this.say(question);
    return new Promise((resolve) => {
      const save = this.addButton(t('Save'), () => {
        this.heading.focus();
        save.remove();
        resolve();
      });
      if (document.activeElement === this.heading) save.focus();
    });
  }

  /**
   * Cancel keeps its place at the end.
   * @param {string} label
   * @param {() => void} onClick
   */
  addButton(label, onClick) {
    return this.buttons.insertBefore(button(label, onClick), this.closeButton);
  }

  /** @param {string} message */
  finish(message) {
    this.progress.hidden = this.reminder.hidden = true;
    this.say(message);
    this.closeButton.textContent = t('Close');
  }

  /** @param {string} text */
  addNote(text) {
    this.details.append(create('p', {}, text));
  }

  /**
   * @param {Remark[]} remarks
   * @param {string} [title]
   */
  addRemarks(remarks, title) {
    if (!remarks.length) return;
    if (title) this.addNote(title);
    this.details.append(remarkList(remarks, remarks.length));
  }

  /**
   * @param {string} text
   * @param {string} label
   * @param {() => void} onClick
   */
  addOffer(text, label, onClick) {
    this.details.append(create('div', ours('toolbar'), create('span', {}, text), button(label, onClick)));
  }

  /**
   * @param {string} program
   * @param {string} command
   */
  addCommand(program, command) {
    const box = create('textarea', { readonly: '', rows: '3', dir: 'ltr', 'aria-label': program }, command);
    this.addOffer(program, t('Copy'), () => {
      box.select();
      // Plain HTTP has no `navigator.clipboard`.
      document.execCommand('copy');
    });
    this.details.append(box);
  }
}
