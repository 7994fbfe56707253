<?xml version="1.0" encoding="UTF-8"?>
<!--
  From the XML of the draft on positive conditions to the Recommendation's.

    xsltproc conditions-to-rec.xsl condition.xml

  With the parameter purpose set to "check", a sorted variable or function term keeps its sort as a
  type attribute, which rec does not have. See common.xsl for the other parameters.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/2007/rif#">

  <xsl:include href="common.xsl"/>
  <xsl:param name="purpose" select="'convert'"/>
  <xsl:variable name="target" select="'rec'"/>
  <xsl:variable name="namespace" select="$rif"/>

  <!-- No variable's name starts with this, so any name made from it is fresh. -->
  <xsl:variable name="fresh"><xsl:call-template name="unused-stem"/></xsl:variable>

  <xsl:template name="unused-stem">
    <xsl:param name="stem" select="'anon'"/>
    <xsl:choose>
      <xsl:when test="/descendant::Var[starts-with(normalize-space(), $stem)]">
        <xsl:call-template name="unused-stem">
          <xsl:with-param name="stem" select="concat($stem, '_')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$stem"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="Exists|declare|formula">
    <xsl:call-template name="carry"/>
  </xsl:template>

  <xsl:template match="And|Or|Equal">
    <xsl:variable name="equation" select="boolean(self::Equal)"/>
    <xsl:element name="{local-name()}">
      <xsl:copy-of select="@at"/>
      <xsl:for-each select="node()">
        <xsl:choose>
          <xsl:when test="not(self::*)"><xsl:apply-templates select="."/></xsl:when>
          <xsl:when test="not($equation)"><formula><xsl:apply-templates select="."/></formula></xsl:when>
          <xsl:when test="preceding-sibling::*"><right><xsl:apply-templates select="."/></right></xsl:when>
          <xsl:otherwise><left><xsl:apply-templates select="."/></left></xsl:otherwise>
        </xsl:choose>
      </xsl:for-each>
    </xsl:element>
  </xsl:template>

  <!-- The draft identifies c() with c, and rec does not. A check still sees what was written. -->
  <xsl:template priority="1" match="Expr[not(*[2])][not(@type)]">
    <xsl:choose>
      <xsl:when test="$purpose = 'check'"><xsl:call-template name="call"/></xsl:when>
      <xsl:otherwise><xsl:apply-templates/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="Atom|Expr" name="call">
    <xsl:element name="{local-name()}">
      <xsl:copy-of select="@at"/>
      <xsl:call-template name="sort"/>
      <xsl:apply-templates select="*[1]/preceding-sibling::node()"/>
      <op><xsl:apply-templates select="*[1]"/></op>
      <xsl:choose>
        <xsl:when test="*[2]">
          <args ordered="yes"><xsl:apply-templates select="*[1]/following-sibling::node()"/></args>
        </xsl:when>
        <xsl:otherwise><xsl:apply-templates select="*[1]/following-sibling::node()"/></xsl:otherwise>
      </xsl:choose>
    </xsl:element>
  </xsl:template>

  <xsl:template match="Con">
    <xsl:apply-templates select="*|comment()"/>
    <Const type="{$rif}local">
      <xsl:copy-of select="@at"/>
      <xsl:variable name="type"><xsl:call-template name="expanded-sort"/></xsl:variable>
      <xsl:if test="@type"><xsl:attribute name="type"><xsl:value-of select="$type"/></xsl:attribute></xsl:if>
      <xsl:choose>
        <xsl:when test="$type = concat($rif, 'iri')"><xsl:call-template name="expand"/></xsl:when>
        <xsl:otherwise><xsl:value-of select="."/></xsl:otherwise>
      </xsl:choose>
    </Const>
  </xsl:template>

  <xsl:template match="Var">
    <Var>
      <xsl:copy-of select="@at"/>
      <xsl:call-template name="sort"/>
      <xsl:call-template name="trim"/>
      <xsl:if test="not(normalize-space())">
        <xsl:value-of select="$fresh"/>
        <xsl:number level="any"/>
      </xsl:if>
    </Var>
  </xsl:template>

  <xsl:template name="sort">
    <xsl:choose>
      <xsl:when test="not(@type)"/>
      <xsl:when test="$purpose = 'check'">
        <xsl:attribute name="type"><xsl:call-template name="expanded-sort"/></xsl:attribute>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="refuse">
          <xsl:with-param name="what">
            <xsl:choose>
              <xsl:when test="self::Var">the sorted variable ?<xsl:value-of select="."/></xsl:when>
              <xsl:otherwise>the sorted function term <xsl:value-of select="*[1]"/>(...)</xsl:otherwise>
            </xsl:choose>
            <xsl:value-of select="concat('^^', @type)"/>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="expanded-sort">
    <xsl:call-template name="expand">
      <xsl:with-param name="text" select="string(@type)"/>
      <xsl:with-param name="known" select="$type-prefixes"/>
    </xsl:call-template>
  </xsl:template>

</xsl:stylesheet>
