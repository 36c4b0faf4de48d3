/** The text of xslt/sort.xsl, which is compiled into the script. */
declare const SORT_XSL: string;
