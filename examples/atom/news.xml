<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="en">
  <title>Allotment notes</title>
  <subtitle>What grew, and what the slugs ate</subtitle>
  <id>urn:example:allotment</id>
  <updated>2026-06-14T18:05:00Z</updated>
  <author><name>Plot 12</name></author>
  <link href="https://allotment.example/"/>
  <entry>
    <title>Peas &amp; beans are up</title>
    <id>urn:example:allotment:2</id>
    <updated>2026-06-14T18:05:00Z</updated>
    <link rel="enclosure" type="image/jpeg" href="https://allotment.example/peas.jpg"/>
    <link rel="alternate" href="https://allotment.example/peas"/>
    <content type="xhtml">
      <div xmlns="http://www.w3.org/1999/xhtml"><p>Both rows came up in <em>nine</em> days.</p></div>
    </content>
  </entry>
  <entry>
    <updated>2026-05-30T07:40:00Z</updated>
    <id>urn:example:allotment:1</id>
    <title>Last frost</title>
    <link href="https://allotment.example/frost"/>
    <summary>The fleece is off.</summary>
  </entry>
</feed>
