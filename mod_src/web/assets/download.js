// Loaded by the first click on Download.
import { startDownload } from '../features/zip/download.js';
import { loadTexts } from '../helpers/texts.js';

/** @param {import('../features/zip/plan.js').Choice} choice */
export async function download(choice) {
  await loadTexts('download');
  startDownload(choice);
}
