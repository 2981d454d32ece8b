<?xml version="1.0" encoding="UTF-8"?>
<!-- Taken by phone -->
<order rush='true'>
  <customer>
    <name>Caf&#233; Central</name>
    <tel>+1 555 0100</tel>
    <fax>+1 555 0101</fax>
  </customer>
  <item sku="TEA-250" qty="12"/>
  <item sku="CUP-6"   qty="2"/>
</order>
