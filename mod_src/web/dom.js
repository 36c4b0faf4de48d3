/* exported create, fill, whenReady, isPlainClick, focusOnSlash, formatCount, formatSize, formatDate */

/**
 * Makes an element, in an HTML or an XML document. Strings among the children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function create(tag, attributes = {}, ...children) {
  const element = document.createElementNS('http://www.w3.org/1999/xhtml', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * Like `replaceChildren`, for more nodes than a call has room for.
 * @param {Element} parent
 * @param {Iterable<Node>} children
 */
function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.appendChild(child);
}

/** @param {() => void} start */
function whenReady(start) {
  if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
  else start();
}

/**
 * Other clicks open a link elsewhere.
 * @param {MouseEvent} event
 */
function isPlainClick(event) {
  return event.button === 0 && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
}

/** @param {HTMLInputElement} box */
function focusOnSlash(box) {
  box.setAttribute('aria-keyshortcuts', '/');
  document.addEventListener('keydown', (event) => {
    const isTyping = event.target instanceof Element && event.target.closest('input, textarea, [contenteditable]');
    if (event.key !== '/' || isTyping || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
}

const THOUSANDS = new Intl.NumberFormat('en');

/**
 * @param {number} count
 * @param {string} noun
 */
function formatCount(count, noun) {
  return `${THOUSANDS.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * In the units of the size column.
 * @param {number} bytes
 */
function formatSize(bytes) {
  let unit = 0;
  for (; bytes >= 973; unit++) bytes /= 1024;
  return bytes.toFixed(unit > 0 && bytes < 9.95 ? 1 : 0) + ' KMGTPE'[unit].trim();
}

/**
 * In the visitor's time zone.
 * @param {number} time
 */
function formatDate(time) {
  const date = new Date(time);
  /** @param {number} part */
  const two = (part) => (part < 10 ? '0' : '') + part;
  const day = `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
  return `${day} ${two(date.getHours())}:${two(date.getMinutes())}`;
}
