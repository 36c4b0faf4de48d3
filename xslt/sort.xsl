<?xml version="1.0" encoding="UTF-8"?>
<!-- Sorts an index page as the server would. The result is an index page again.
     column: the http-equiv value of a column. With no parameter at all, the order stays.
     order:  ascending or descending. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:h="http://www.w3.org/1999/xhtml" xmlns:xlink="http://www.w3.org/1999/xlink">
  <xsl:output method="xml" encoding="UTF-8" omit-xml-declaration="yes"/>
  <xsl:param name="column"/>
  <xsl:param name="order"/>

  <xsl:variable name="sorts" select="string($column) or string($order)"/>
  <xsl:variable name="key" select="concat($column, substring('url', 1, 3 * not(string($column))))"/>
  <xsl:variable name="direction" select="concat($order, substring('ascending', 1, 9 * not(string($order))))"/>
  <xsl:variable name="letter"
      select="substring(substring-after(' url=N last-modified=M content-length=S content-description=D content-type=T',
                                        concat(' ', $key, '=')), 1, 1)"/>
  <!-- Firefox builds a tree and no text. -->
  <xsl:variable name="writes-text" select="system-property('xsl:vendor') != 'Transformiix'"/>

  <xsl:template match="/">
    <xsl:if test="not($letter) or ($direction != 'ascending' and $direction != 'descending')">
      <xsl:message terminate="yes">
        <xsl:value-of select="concat('sort.xsl: cannot sort by column ', $key, ' in order ', $direction)"/>
      </xsl:message>
    </xsl:if>
    <xsl:if test="$writes-text">
      <xsl:text disable-output-escaping="yes">&lt;!DOCTYPE html>&#10;</xsl:text>
    </xsl:if>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="@*|node()">
    <xsl:copy>
      <xsl:apply-templates select="@*|node()"/>
      <!-- To an HTML parser, a self-closing script or div is still open. -->
      <xsl:if test="self::h:* and not(node()) and not(contains(
          ' area base br col colgroup embed hr img input link meta source td textarea th title track wbr ',
          concat(' ', local-name(), ' ')))">
        <xsl:comment/>
      </xsl:if>
    </xsl:copy>
  </xsl:template>

  <!-- Nor does it resolve references in code. -->
  <xsl:template match="h:script/text() | h:style/text()">
    <xsl:choose>
      <xsl:when test="$writes-text and (contains(., '&lt;') or contains(., '&amp;') or contains(., '>'))
                      and not(../*) and not(contains(../@type, 'json') or contains(., ']]&gt;'))">
        <xsl:value-of disable-output-escaping="yes" select="concat('/*&lt;![CDATA[*/', ., '&#10;/*]]&gt;*/')"/>
      </xsl:when>
      <xsl:otherwise><xsl:copy/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*[@xlink:type='extended'][*/@xlink:label='member']">
    <xsl:variable name="members" select="*[@xlink:label='member']"/>
    <xsl:variable name="folders-first" select="@foldersFirst = 'true'"/>
    <xsl:copy>
      <xsl:apply-templates select="@* | $members[1]/preceding-sibling::node()"/>
      <xsl:variable name="rows-before" select="count(*[@xlink:label='parent'])"/>
      <xsl:for-each select="$members">
        <xsl:sort data-type="number"
            select="number($sorts and $folders-first and substring(@xlink:href, string-length(@xlink:href)) != '/')"/>
        <xsl:sort data-type="number" order="{$direction}"
            select="$sorts * (sum(*[@http-equiv=$key]/@rank) + sum(*[@http-equiv=$key]/@bytes)
                    + count(*[@http-equiv=$key]/@bytes) + concat(0, translate(*[@http-equiv=$key]/@lastMod, '-:TZ', '')))"/>
        <!-- A themed page has types, but no column for them. -->
        <xsl:sort order="{$direction}"
            select="@contentType[$key = 'content-type' and not(../*[@http-equiv=$key])]"/>
        <xsl:sort data-type="number" order="{$direction}" select="$sorts * sum(@rank | *[@http-equiv='url']/@rank)"/>
        <xsl:if test="position() > 1"><xsl:text>&#10;</xsl:text></xsl:if>
        <xsl:copy>
          <xsl:apply-templates select="@*"/>
          <xsl:if test="starts-with(@class, 'even') or starts-with(@class, 'odd')">
            <xsl:attribute name="class">
              <xsl:value-of select="normalize-space(substring('odd even', 1 + 4 * ((position() + $rows-before) mod 2), 4))"/>
              <xsl:value-of select="substring(@class, 4 + starts-with(@class, 'even'))"/>
            </xsl:attribute>
          </xsl:if>
          <xsl:apply-templates/>
        </xsl:copy>
      </xsl:for-each>
      <xsl:apply-templates select="$members[last()]/following-sibling::node()"/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="h:thead/h:tr/h:th[@http-equiv]">
    <xsl:copy>
      <xsl:apply-templates select="@*[not($sorts and name() = 'class')]"/>
      <xsl:if test="$sorts and @http-equiv = $key">
        <xsl:attribute name="class"><xsl:value-of select="$direction"/></xsl:attribute>
      </xsl:if>
      <xsl:apply-templates/>
    </xsl:copy>
  </xsl:template>

  <!-- A heading's link reverses the order that is now shown. -->
  <xsl:template match="h:th[@http-equiv]/h:a/@href[starts-with(., '?C=')]">
    <xsl:attribute name="href">
      <xsl:value-of select="substring(., 1, 7)"/>
      <xsl:choose>
        <xsl:when test="not($sorts)"><xsl:value-of select="substring(., 8, 1)"/></xsl:when>
        <xsl:when test="substring(., 4, 1) = $letter and $direction = 'ascending'">D</xsl:when>
        <xsl:otherwise>A</xsl:otherwise>
      </xsl:choose>
      <xsl:value-of select="substring(., 9)"/>
    </xsl:attribute>
  </xsl:template>
</xsl:stylesheet>
