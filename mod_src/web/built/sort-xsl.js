/** The build puts the text of xslt/sort.xsl here, so that sorting needs no request and works from `file://`. */
export const SORT_XSL = '';
