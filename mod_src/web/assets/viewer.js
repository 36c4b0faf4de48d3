// The viewer, loaded when a file is first opened in it.
import { Viewer } from '../features/pictures/dialog.js';

/** @param {ConstructorParameters<typeof Viewer>} listeners */
export function createViewer(...listeners) {
  return new Viewer(...listeners);
}
