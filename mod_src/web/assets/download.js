// Loaded by the first click on Download.
import { startDownload } from '../features/zip/download.js';

export const download = startDownload;
