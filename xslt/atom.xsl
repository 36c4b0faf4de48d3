<?xml version="1.0" encoding="UTF-8"?>
<!-- An Atom feed of the newest files of an index page.
     base:   the folder's URL. Feed readers need it for the links.
     count:  how many files.
     author: the name of the feed's author. -->
<xsl:stylesheet version="1.0" xmlns="http://www.w3.org/2005/Atom" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:h="http://www.w3.org/1999/xhtml" xmlns:xlink="http://www.w3.org/1999/xlink" exclude-result-prefixes="h xlink">
  <xsl:output method="xml" encoding="UTF-8" indent="yes" media-type="application/atom+xml"/>
  <xsl:param name="base"/>
  <xsl:param name="count" select="20"/>
  <xsl:param name="author" select="string(/h:html/h:head/h:title)"/>

  <!-- base may lack its slash, or be the address of the page: with a query, a fragment or index.html. -->
  <xsl:variable name="path" select="substring-before(concat(translate($base, '#', '?'), '?'), '?')"/>
  <xsl:variable name="stem" select="substring-before(concat($path, '?'), '/index.html?')"/>
  <xsl:variable name="folder">
    <xsl:choose>
      <xsl:when test="contains(concat($path, '?'), '/index.html?')"><xsl:value-of select="concat($stem, '/')"/></xsl:when>
      <xsl:when test="not($path) or contains(concat($path, '?'), '/?')"><xsl:value-of select="$path"/></xsl:when>
      <xsl:otherwise><xsl:value-of select="concat($path, '/')"/></xsl:otherwise>
    </xsl:choose>
  </xsl:variable>

  <!-- Atom wants absolute identifiers and a date, whatever the page tells. -->
  <xsl:variable name="id" select="concat(substring('tag:autoindex.invalid,2026:', 1, 27 * not(string($folder))), $folder)"/>
  <xsl:variable name="no-date" select="'1970-01-01T00:00:00Z'"/>

  <xsl:template match="/">
    <xsl:variable name="members" select="//*[@xlink:type='extended']/*[@xlink:label='member']"/>
    <xsl:variable name="files" select="$members[substring(@xlink:href, string-length(@xlink:href)) != '/']"/>
    <feed>
      <id><xsl:value-of select="$id"/></id>
      <title><xsl:value-of select="h:html/h:head/h:title"/></title>
      <author><name><xsl:value-of select="$author"/></name></author>
      <link href="{$folder}" type="text/html"/>
      <xsl:if test="not($members)"><updated><xsl:value-of select="$no-date"/></updated></xsl:if>
      <!-- Without files, the newest folder dates the feed. -->
      <xsl:for-each select="$files | $members[not($files)]">
        <xsl:sort select="translate(*[@http-equiv='last-modified']/@lastMod, '-:TZ', '')" data-type="number" order="descending"/>
        <xsl:if test="position() = 1"><xsl:call-template name="updated"/></xsl:if>
        <xsl:if test="$files and position() &lt;= $count"><xsl:call-template name="entry"/></xsl:if>
      </xsl:for-each>
    </feed>
  </xsl:template>

  <xsl:template name="updated">
    <updated>
      <xsl:value-of select="substring(concat(*[@http-equiv='last-modified']/@lastMod, $no-date), 1, 20)"/>
    </updated>
  </xsl:template>

  <xsl:template name="entry">
    <xsl:variable name="segment" select="substring(@xlink:href, 1 + 2 * starts-with(@xlink:href, './'))"/>
    <xsl:variable name="url">
      <xsl:choose>
        <xsl:when test="string($folder)"><xsl:value-of select="concat($folder, $segment)"/></xsl:when>
        <xsl:otherwise><xsl:value-of select="@xlink:href"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="name" select="descendant-or-self::*[@http-equiv='url']"/>
    <xsl:variable name="cell-text"><xsl:apply-templates mode="text" select="*[@http-equiv='content-description']"/></xsl:variable>
    <xsl:variable name="description" select="normalize-space(translate($cell-text, '&#160;', ' '))"/>
    <entry>
      <id><xsl:value-of select="concat($id, $segment)"/></id>
      <title><xsl:value-of select="$name | @xlink:href[not($name)]"/></title>
      <xsl:call-template name="updated"/>
      <link href="{$url}"/>
      <link rel="enclosure" href="{$url}">
        <xsl:for-each select="@contentType">
          <xsl:attribute name="type"><xsl:value-of select="."/></xsl:attribute>
        </xsl:for-each>
        <xsl:for-each select="*[@http-equiv='content-length']/@bytes">
          <xsl:attribute name="length"><xsl:value-of select="."/></xsl:attribute>
        </xsl:for-each>
      </link>
      <xsl:if test="$description"><summary><xsl:value-of select="$description"/></summary></xsl:if>
    </entry>
  </xsl:template>

  <!-- Markup as plain text. A line break or a block parts words, and code is no text. -->
  <xsl:template mode="text" match="*">
    <xsl:variable name="name" select="concat(' ', local-name(), ' ')"/>
    <xsl:variable name="gap" select="substring(' ', 1, contains(
        ' address article aside blockquote br caption center dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main nav ol option p pre section summary table td th tr ul ',
        $name))"/>
    <xsl:if test="not(contains(' noscript script style template ', $name))">
      <xsl:value-of select="$gap"/>
      <xsl:apply-templates mode="text"/>
      <xsl:value-of select="$gap"/>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
