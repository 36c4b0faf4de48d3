import { create, ours } from '../../helpers/dom.js';
import { LANGUAGE, t } from '../../helpers/language.js';

/** @import { Remark } from './plan.js' */

const MAX_REMARKS = 100;

/** Tells how a download is going, in a corner, while the page stays usable. */
export class Panel {
  /** @param {() => void} onClose by the button or by Escape */
  constructor(onClose) {
    this.onClose = onClose;
    this.opener = document.activeElement;
    this.heading = create('h2', {}, t('Download'));
    this.amount = create('p', { class: 'amount' });
    this.progress = create('progress', { 'aria-label': t('Download') });
    this.message = create('p', { 'aria-live': 'polite' });
    this.details = create('div');
    this.closeButton = create('button', { type: 'button' }, t('Cancel'));
    this.buttons = create('div', ours('toolbar'), this.closeButton);
    this.element = create('dialog', { ...ours('download-panel'), 'aria-label': t('Download'), lang: LANGUAGE },
      this.heading, this.amount, this.progress, this.message, this.details, this.buttons);

    this.closeButton.addEventListener('click', () => this.close());
    this.element.addEventListener('keydown', (event) => {
      if (event.key === 'Escape') this.close();
    });
    document.body.append(this.element);
    this.element.show();
  }

  close() {
    if (this.element.contains(document.activeElement) && this.opener instanceof HTMLElement) this.opener.focus();
    this.element.remove();
    this.onClose();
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
    this.message.textContent = question;
    return new Promise((resolve) => {
      const button = this.addButton(t('Save'), () => {
        this.closeButton.focus();
        button.remove();
        resolve();
      });
    });
  }

  /**
   * @param {string} label
   * @param {() => void} onClick
   */
  addButton(label, onClick) {
    const button = create('button', { type: 'button' }, label);
    button.addEventListener('click', onClick);
    this.buttons.prepend(button);
    if (this.element.contains(document.activeElement)) button.focus();
    return button;
  }

  /** @param {string} message */
  finish(message) {
    this.progress.hidden = true;
    this.message.textContent = message;
    this.closeButton.textContent = t('Close');
  }

  /** @param {Remark[]} remarks */
  addRemarks(remarks) {
    if (!remarks.length) return;
    const list = create('ul', { tabindex: '0' });
    for (const { path, text } of remarks.slice(0, MAX_REMARKS)) {
      list.append(create('li', {}, create('bdi', {}, path), `: ${text}`));
    }
    const rest = remarks.length - MAX_REMARKS;
    if (rest > 0) list.append(create('li', {}, t('and {count} more', { count: rest })));
    this.details.append(list);
  }

  /** @param {string} command */
  addCommand(command) {
    const box = create('textarea', { readonly: '', rows: '4', 'aria-label': 'wget' }, command);
    this.details.append(box);
    this.addButton(t('Copy'), () => {
      box.select();
      // Plain HTTP has no `navigator.clipboard`.
      document.execCommand('copy');
    });
  }
}
