import { INDEX_FILE } from '../helpers/address.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  if (!INDEX_FILE) return;
  for (const link of table.element.querySelectorAll('[http-equiv=url] > a[href$="/"], li > a[href$="/"]')) {
    link.setAttribute('href', link.getAttribute('href') + INDEX_FILE);
  }
});
