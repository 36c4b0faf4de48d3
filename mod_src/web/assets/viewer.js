// The viewer, loaded when a file is first opened in it.
import { Viewer } from '../features/pictures/dialog.js';
import { loadTexts } from '../helpers/texts.js';

/** @param {ConstructorParameters<typeof Viewer>} listeners */
export async function createViewer(...listeners) {
  await loadTexts('viewer');
  return new Viewer(...listeners);
}
