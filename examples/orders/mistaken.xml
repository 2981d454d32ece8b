<order>
  <customer>
    <name>Corner Shop</name>
    <tell>+1 555 0102</tell>
  </customer>
  <item sku="TEA-250" qty="0"/>
</order>
