<!-- Looks for Spring's schemas in this folder. -->
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <rewriteSystem systemIdStartString="http://www.springframework.org/schema/beans/" rewritePrefix="./"/>
</catalog>
