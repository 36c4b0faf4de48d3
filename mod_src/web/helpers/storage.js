// What a visitor chose. Where storage is blocked, the window's name keeps it for as long as the tab lives.

const PREFIX = 'autoindex-xml:';

function choicesInWindowName() {
  return new URLSearchParams(window.name.startsWith(PREFIX) ? window.name.slice(PREFIX.length) : '');
}

/**
 * @param {string} name
 * @returns {string} empty if nothing was chosen
 */
export function recall(name) {
  try {
    return choicesInWindowName().get(name) ?? localStorage.getItem(PREFIX + name) ?? '';
  } catch {
    return '';
  }
}

/**
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  const choices = choicesInWindowName();
  try {
    localStorage.setItem(PREFIX + name, value);
    if (!choices.has(name)) return;
  } catch {
    // Links may aim at a frame by its name.
    if (window.name && !window.name.startsWith(PREFIX)) return;
  }
  choices.set(name, value);
  window.name = PREFIX + choices;
}
