import { create } from '../helpers/dom.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  if (table.element.matches('.explorable')) table.toolbar.append(create('a', { href: '?F=explore' }, 'Explore'));
});
