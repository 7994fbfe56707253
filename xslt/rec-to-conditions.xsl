<?xml version="1.0" encoding="UTF-8"?>
<!--
  From the Recommendation's XML to that of the draft on positive conditions.

    xsltproc rec-to-conditions.xsl condition.rif

  A local constant becomes an unsorted one, and any other keeps its symbol space as its sort. See
  common.xsl for the parameters.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:r="http://www.w3.org/2007/rif#" exclude-result-prefixes="r">

  <xsl:include href="common.xsl"/>
  <xsl:include href="from-rec.xsl"/>
  <xsl:variable name="target" select="'conditions'"/>
  <xsl:variable name="namespace" select="''"/>

  <xsl:template match="r:And|r:Or|r:Exists|r:declare|r:Exists/r:formula|r:Atom|r:Expr|r:Equal">
    <xsl:call-template name="carry"/>
  </xsl:template>

  <xsl:template match="r:formula|r:op|r:args|r:left|r:right">
    <xsl:apply-templates/>
  </xsl:template>

  <xsl:template match="r:slot">
    <xsl:call-template name="refuse">
      <xsl:with-param name="what" select="'a named argument (slot)'"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The draft identifies c() with c, and rec does not. -->
  <xsl:template priority="1" match="r:Expr[not(r:args/* or r:slot)]">
    <xsl:call-template name="refuse">
      <xsl:with-param name="what" select="'a function term with no arguments, which would be a constant,'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template priority="3" match="r:op/*[not(self::r:Const)]">
    <xsl:call-template name="refuse">
      <xsl:with-param name="what" select="concat(local-name(), ' as an operator')"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template priority="2" match="r:*[self::r:And or self::r:Or or self::r:Exists or self::r:Equal]
                                       [parent::*[not(self::r:formula)]]">
    <xsl:call-template name="refuse">
      <xsl:with-param name="what" select="concat(local-name(), ' as a term')"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template priority="2" match="r:formula/r:Const|r:formula/r:Var|/r:Const|/r:Var">
    <xsl:call-template name="refuse">
      <xsl:with-param name="what" select="concat(local-name(), ' as a formula')"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="r:Const">
    <xsl:if test="@type = concat($rif, 'iri')"><xsl:call-template name="require-whole-iri"/></xsl:if>
    <xsl:apply-templates select="*|comment()"/>
    <Con>
      <xsl:copy-of select="@at|@type[. != concat($rif, 'local')]"/>
      <xsl:call-template name="lexical-form"/>
    </Con>
  </xsl:template>

  <xsl:template match="r:Var">
    <xsl:if test="not(normalize-space())">
      <xsl:call-template name="refuse">
        <xsl:with-param name="what" select="'a Var with an empty name, which would be anonymous,'"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:apply-templates select="*|comment()"/>
    <Var><xsl:copy-of select="@at"/><xsl:call-template name="trim"/></Var>
  </xsl:template>

</xsl:stylesheet>
