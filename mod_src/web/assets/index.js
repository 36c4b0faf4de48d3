// The listing's script. Each import from features/ switches that feature on.
import '../features/breadcrumbs.js';
import '../features/translate.js';
import '../features/filter.js';
import '../features/keys.js';
import '../features/double-click.js';
import '../features/columns.js';
import '../features/copy.js';
import '../features/position.js';
import '../features/readme.js';
import '../features/grid.js';
import '../features/viewer.js';
import '../features/download.js';
import '../features/explore.js';
import { whenReady } from '../helpers/dom.js';
import { startListing } from '../listing/main.js';

whenReady(startListing);
