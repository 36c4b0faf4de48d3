// The first click of a double click may close a panel or open a folder. The second then lands on
// whatever has come to lie there, and that is not what the visitor meant.
import { addFeature } from '../table/table.js';

/** @param {EventTarget | null} target */
const controlOf = (target) => (target instanceof Element ? target.closest('a, button, tr, li') : null);

addFeature(() => {
  /** @type {{ control: Element | null, x: number, y: number } | undefined} Unknown if it was on the page before. */
  let first;

  // Two quick taps on neighbouring rows count as a double click too, and both are meant.
  const hasChanged = () => !first || controlOf(document.elementFromPoint(first.x, first.y)) !== first.control;

  /** @param {MouseEvent} event */
  function ignoreIfAstray(event) {
    const control = controlOf(event.target);
    if (event.detail > 1 && control?.closest('[data-autoindex], #indexlist') && hasChanged()) {
      event.preventDefault();
      event.stopPropagation();
    } else if (event.type === 'mousedown') {
      first = { control, x: event.clientX, y: event.clientY };
    }
  }
  addEventListener('mousedown', ignoreIfAstray, { capture: true });
  addEventListener('click', ignoreIfAstray, { capture: true });
});
