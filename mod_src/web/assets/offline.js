// Loaded by the first click on Keep offline, and where the browser holds a copy.
import { Copies } from '../features/offline/copies.js';
import { loadTexts } from '../helpers/texts.js';

export const loaded = loadTexts('offline');

/**
 * @param {import('../table/table.js').Table} table
 * @param {HTMLButtonElement} keepButton
 */
export function createCopies(table, keepButton) {
  return new Copies(table, keepButton);
}
