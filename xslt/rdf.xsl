<?xml version="1.0" encoding="UTF-8"?>
<!-- An index page as RDF/XML with Dublin Core terms.
     base: the folder's URL. Without it, the URLs are relative. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:h="http://www.w3.org/1999/xhtml" xmlns:xlink="http://www.w3.org/1999/xlink" exclude-result-prefixes="h xlink">
  <xsl:output method="xml" encoding="UTF-8" indent="yes" media-type="application/rdf+xml"/>
  <xsl:param name="base"/>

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

  <xsl:template match="/">
    <xsl:variable name="locators" select="//*[@xlink:type='extended']/*[@xlink:type='locator']"/>
    <rdf:RDF>
      <xsl:if test="string($folder)">
        <xsl:attribute name="xml:base"><xsl:value-of select="$folder"/></xsl:attribute>
      </xsl:if>
      <rdf:Description rdf:about="./">
        <rdf:type rdf:resource="http://purl.org/dc/dcmitype/Collection"/>
        <dcterms:title><xsl:value-of select="h:html/h:head/h:title"/></dcterms:title>
        <xsl:if test="$locators[@xlink:label='parent']"><dcterms:isPartOf rdf:resource="../"/></xsl:if>
        <xsl:apply-templates select="$locators[@xlink:label='member']"/>
      </rdf:Description>
    </rdf:RDF>
  </xsl:template>

  <xsl:template match="*">
    <xsl:variable name="cell-text"><xsl:apply-templates mode="text" select="*[@http-equiv='content-description']"/></xsl:variable>
    <xsl:variable name="description" select="normalize-space(translate($cell-text, '&#160;', ' '))"/>
    <dcterms:hasPart>
      <rdf:Description rdf:about="{@xlink:href}">
        <xsl:if test="substring(@xlink:href, string-length(@xlink:href)) = '/'">
          <rdf:type rdf:resource="http://purl.org/dc/dcmitype/Collection"/>
        </xsl:if>
        <xsl:for-each select="descendant-or-self::*[@http-equiv='url']">
          <dcterms:title><xsl:value-of select="."/></dcterms:title>
        </xsl:for-each>
        <xsl:for-each select="*[@http-equiv='last-modified']/@lastMod">
          <dcterms:modified rdf:datatype="http://www.w3.org/2001/XMLSchema#dateTime"><xsl:value-of select="."/></dcterms:modified>
        </xsl:for-each>
        <xsl:for-each select="*[@http-equiv='content-length']/@bytes">
          <dcterms:extent rdf:datatype="http://www.w3.org/2001/XMLSchema#integer"><xsl:value-of select="."/></dcterms:extent>
        </xsl:for-each>
        <xsl:for-each select="@contentType">
          <dcterms:format><xsl:value-of select="."/></dcterms:format>
        </xsl:for-each>
        <xsl:for-each select="@contentLanguage">
          <dcterms:language><xsl:value-of select="."/></dcterms:language>
        </xsl:for-each>
        <xsl:if test="$description">
          <dcterms:description><xsl:value-of select="$description"/></dcterms:description>
        </xsl:if>
      </rdf:Description>
    </dcterms:hasPart>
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
