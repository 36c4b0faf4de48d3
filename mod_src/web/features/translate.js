// The server writes English, for scrapers. This puts its words into the visitor's language.
import { summarize } from '../entries/entries.js';
import { LANGUAGE, t } from '../helpers/language.js';
import { columnNames } from '../table/rows.js';
import { addFeature } from '../table/table.js';

addFeature((table) => {
  if (LANGUAGE === 'en') return;
  // A header and a readme stay in the language that the page had.
  const root = document.documentElement;
  const title = document.querySelector('.breadcrumbs')?.parentElement;
  const ours = [title, table.toolbar, table.element, document.querySelector('#indexlist + .notice')];
  for (const part of document.body.children) {
    if (!part.hasAttribute('lang') && !ours.some((own) => own && part.contains(own))) part.setAttribute('lang', root.lang);
  }
  root.removeAttribute('xml:lang');
  root.lang = LANGUAGE;

  for (const cell of table.headings.cells) {
    (cell.querySelector('a') ?? cell).textContent = columnNames()[cell.getAttribute('http-equiv') ?? ''];
  }
  const parentLink = table.parentRow?.querySelector('[http-equiv=url] > a, li > a');
  parentLink?.replaceChildren(t('Parent Directory'));
  // It is hidden, and names the table to a screen reader.
  table.element.querySelector(':scope > caption')?.replaceChildren(summarize(table.entries));
});
