<?xml version="1.0" encoding="UTF-8"?>
<!-- An index page as RDF/XML with Dublin Core terms.
     base: the folder's URL, with a slash at the end. Without it, the URLs are relative. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:h="http://www.w3.org/1999/xhtml" xmlns:xlink="http://www.w3.org/1999/xlink" exclude-result-prefixes="h xlink">
  <xsl:output method="xml" encoding="UTF-8" indent="yes" media-type="application/rdf+xml"/>
  <xsl:param name="base"/>

  <xsl:template match="/">
    <xsl:variable name="locators" select="//*[@xlink:type='extended']/*[@xlink:type='locator']"/>
    <rdf:RDF>
      <xsl:if test="string($base)">
        <xsl:attribute name="xml:base"><xsl:value-of select="$base"/></xsl:attribute>
      </xsl:if>
      <rdf:Description rdf:about="./">
        <rdf:type rdf:resource="http://purl.org/dc/dcmitype/Collection"/>
        <dcterms:title><xsl:value-of select="h:html/h:head/h:title"/></dcterms:title>
        <xsl:for-each select="$locators[@xlink:label='parent']">
          <dcterms:isPartOf rdf:resource="{@xlink:href}"/>
        </xsl:for-each>
        <xsl:apply-templates select="$locators[@xlink:label='member']"/>
      </rdf:Description>
    </rdf:RDF>
  </xsl:template>

  <xsl:template match="*">
    <xsl:variable name="description" select="normalize-space(translate(*[@http-equiv='content-description'], '&#160;', ' '))"/>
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
</xsl:stylesheet>
