// A page on a disk that the explorer has opened in a frame.
import { BEGUN, FRAME_QUERY } from './framed.js';
import { parsed } from './parsed.js';

export const IS_FOR_EXPLORER = location.protocol === 'file:' && location.search === FRAME_QUERY;

export async function sendListing() {
  // Pages on a disk have no origin to name.
  parent.postMessage(BEGUN, '*');
  await parsed();
  parent.postMessage(document.querySelector('#indexlist')?.outerHTML ?? '', '*');
}
