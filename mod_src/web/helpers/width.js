/**
 * Notes the page's width. A pinch changes `innerWidth` on an iPhone, and a scroll bar changes `clientWidth`.
 * Only a change of both is a new width of the window.
 * @returns {() => boolean} whether it has changed since
 */
export function noteWidth() {
  const [inner, client] = [innerWidth, document.documentElement.clientWidth];
  return () => innerWidth !== inner && document.documentElement.clientWidth !== client;
}
