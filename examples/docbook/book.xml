<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">
<book id="kettle" lang="en">
  <bookinfo>
    <title>The kettle daemon</title>
    <authorgroup>
      <author>
        <firstname>First</firstname>
        <surname>Author</surname>
        <affiliation><orgname>Example Works</orgname></affiliation>
      </author>
      <corpauthor>Example Works</corpauthor>
    </authorgroup>
    <isbn>0-00-000000-0</isbn>
  </bookinfo>

  <chapter id="start">
    <chapterinfo><releaseinfo>Draft</releaseinfo></chapterinfo>
    <title>Getting started</title>
    <abstract><para>How to boil water &mdash; safely.</para></abstract>

    <!-- Keep this in step with the installer. -->
    <sect1 id="install">
      <title>Installing</title>
      <para>Fetch it from <ulink url="https://example.org/kettle">the site</ulink>, and run
        <command>kettle <option>--fill</option></command>.<indexterm><primary>filling</primary></indexterm></para>
      <programlisting format="linespecific"><![CDATA[<kettle litres="1.5"/>]]></programlisting>
      <para>The <sgmltag class="element">kettle</sgmltag> element is shown in <xref linkend="parts"/>.</para>
      <figure id="parts" float="1">
        <title>The parts</title>
        <graphic fileref="parts.png" srccredit="Example Works"/>
      </figure>
      <table>
        <title>Temperatures</title>
        <tgroup cols="2">
          <tbody>
            <row>
              <entry>Green tea</entry>
              <entry>80 <note><para>Not boiling.</para></note></entry>
            </row>
          </tbody>
        </tgroup>
      </table>
    </sect1>
  </chapter>

  <bibliography>
    <biblioentry><title>On water</title><corpname>Example Works</corpname></biblioentry>
  </bibliography>
</book>
