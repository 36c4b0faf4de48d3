import { t } from '../helpers/language.js';

/**
 * What a status says about a file, in words for the visitor.
 * @param {number} status
 */
export function refusal(status) {
  if (status === 401 || status === 403) return t('Access to it was refused.');
  if (status === 404 || status === 410) return t('It no longer exists.');
  return t('The server answered {status}.', { status });
}
