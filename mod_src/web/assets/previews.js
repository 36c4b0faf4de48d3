// The grid's pictures, loaded when it first has one to show.
import { Previews } from '../features/pictures/previews.js';

export const previews = new Previews();
