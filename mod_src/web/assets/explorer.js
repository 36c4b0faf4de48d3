// The explorer's script. Each import from features/ switches that feature on.
import { startExplorer } from '../explorer/main.js';
import { whenReady } from '../helpers/dom.js';

whenReady(startExplorer);
