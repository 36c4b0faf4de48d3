// The listing's script. Each import from features/ switches that feature on.
import '../features/breadcrumbs.js';
import '../features/index-files.js';
import '../features/filter.js';
import '../features/grid.js';
import '../features/explore.js';
import { whenReady } from '../helpers/dom.js';
import { startListing } from '../listing/main.js';

whenReady(startListing);
