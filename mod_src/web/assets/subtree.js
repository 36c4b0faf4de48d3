// Loaded by the explorer's first search or sum.
import { Search } from '../explorer/search.js';
import { Sizes } from '../explorer/sizes.js';
import { loadTexts } from '../helpers/texts.js';

export const loaded = loadTexts('subtree').then(() => ({ Search, Sizes }));
