// What outlasts a page. Where storage is blocked, the window's name keeps it for as long as the tab lives.

const PREFIX = 'autoindex-xml:';

/** @typedef {'localStorage' | 'sessionStorage'} Store */

function valuesInWindowName() {
  return new URLSearchParams(window.name.startsWith(PREFIX) ? window.name.slice(PREFIX.length) : '');
}

/**
 * @param {string} name
 * @param {Store} [store]
 * @returns {string} empty if nothing is remembered
 */
export function recall(name, store = 'localStorage') {
  try {
    return valuesInWindowName().get(name) ?? window[store].getItem(PREFIX + name) ?? '';
  } catch {
    return '';
  }
}

/**
 * @param {string} name
 * @param {string} value
 * @param {Store} [store]
 */
export function remember(name, value, store = 'localStorage') {
  const values = valuesInWindowName();
  try {
    window[store].setItem(PREFIX + name, value);
    if (!values.has(name)) return;
  } catch {
    // Links may aim at a frame by its name.
    if (window.name && !window.name.startsWith(PREFIX)) return;
  }
  values.set(name, value);
  window.name = PREFIX + values;
}

/**
 * Adds to what Back and a reload bring back.
 * @param {Record<string, unknown>} changes
 */
export function keepInHistory(changes) {
  try {
    history.replaceState({ ...history.state, ...changes }, '');
  } catch {
    // Safari and Firefox limit how often a page may do this.
  }
}
